import type { Figure } from "./censored-sample.js";
import type { Metric, MetricUnit } from "./metric.js";
import { pooled, type TransferGroup } from "./transfer-group.js";

type Reader = (group: TransferGroup) => Figure | null;
type Row = readonly [name: string, title: string, unit: MetricUnit, read: Reader];

const PERCENTILES = [50, 95, 99, 99.9];

function counting(
  name: string,
  title: string,
  unit: MetricUnit,
  read: (group: TransferGroup) => number,
): Row {
  return [name, title, unit, (group) => ({ value: read(group), isLowerBound: false })];
}

/** The mean, the percentiles and the highest of a sample, as in `meanSlowdown`, `slowdownP99` and `maxSlowdown`. */
function spreadOf(sample: "times" | "slowdowns", name: string, words: string, unit: MetricUnit): Row[] {
  const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());
  const mean: Reader = (group) => {
    const figure = group[sample].mean;
    return figure && unit === "time" ? { ...figure, value: Math.round(figure.value) } : figure;
  };
  return [
    [`mean${capitalised(name)}`, `Mean ${words}`, unit, mean],
    ...PERCENTILES.map(
      (percent): Row => [
        `${name}P${String(percent).replace(".", "")}`,
        `${capitalised(words)} p${percent}`,
        unit,
        (group) => group[sample].percentile(percent),
      ],
    ),
    [`max${capitalised(name)}`, `Worst ${words}`, unit, (group) => group[sample].percentile(100)],
  ];
}

export const TRANSFER_ROWS: readonly Row[] = [
  counting("transfers", "Transfers", "number", ({ count }) => count),
  counting("unfinishedTransfers", "Unfinished transfers", "number", ({ unfinished }) => unfinished),
  counting("failedTransfers", "Failed transfers", "number", ({ failed }) => failed),
  ...spreadOf("times", "transferTime", "transfer time", "time"),
  ...spreadOf("slowdowns", "slowdown", "slowdown", "number"),
  counting(
    "transferRetransmissions",
    "Retransmitted by transfers",
    "packets",
    (group) => group.retransmissions,
  ),
  counting("transferTimeouts", "Timeouts of transfers", "number", ({ timeouts }) => timeouts),
];

const whyMissing = "there were too few such transfers, or none had a slowdown; let the workload run longer";

/** Those of the transfers of workloads. */
export const TRANSFER_METRICS: readonly Metric[] = TRANSFER_ROWS.map(([name, title, unit, read]) => ({
  name,
  title,
  unit,
  group: "transfers",
  total: {
    name,
    title,
    whyMissing,
    of: (_, network) => {
      const pool = pooled(network?.workloads, network?.time ?? 0);
      return (pool && read(pool)?.value) ?? null;
    },
  },
}));
