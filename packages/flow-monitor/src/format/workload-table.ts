import type { Time } from "@packetloom/core";
import type { Metric } from "../metrics/metric.js";
import { TRANSFER_METRICS } from "../metrics/transfer-metrics.js";
import { summarizeWorkload, type TransferSummary } from "../metrics/workload-summary.js";
import type { SavedResult } from "../result/saved.js";
import type { WorkloadResult } from "../result/workloads.js";
import { cellOf } from "./columns.js";
import { layOut, percent, printable } from "./text-layout.js";

/** Short enough for one line. Under "Time mean", "p50" is enough. */
const TITLES: Readonly<Record<string, string>> = {
  unfinishedTransfers: "Unfinished",
  failedTransfers: "Failed",
  meanTransferTime: "Time mean",
  meanSlowdown: "Slowdown mean",
  maxTransferTime: "Worst",
  maxSlowdown: "Worst",
  transferRetransmissions: "Retransmitted",
  transferTimeouts: "Timeouts",
};
const ONLY_IF_ANY = ["failedTransfers", "transferRetransmissions", "transferTimeouts"];
const ONLY_IN_DETAIL = /P(95|999)$/;
const COMPARED = ["transfers", "meanTransferTime", "transferTimeP99", "meanSlowdown", "slowdownP99"];

function cellIn(summary: TransferSummary | undefined, metric: Metric): string {
  const value = summary?.metrics[metric.name];
  const isSlowdown = typeof value === "number" && /slowdown/i.test(metric.name);
  const text = isSlowdown ? value.toFixed(value < 100 ? 2 : 0) : cellOf(metric, value, []);
  return (summary?.lowerBounds.includes(metric.name) ? "≥" : "") + text;
}

/** Without the empty classes, and with `all` last. */
function rowsOf(workload: WorkloadResult, end: Time | null): TransferSummary[] {
  const [all, ...others] = summarizeWorkload(workload, end) as [TransferSummary, ...TransferSummary[]];
  const used = others.filter(({ metrics }) => metrics.transfers);
  return [
    ...used.filter(({ above }) => above !== undefined),
    all,
    ...used.filter(({ above }) => above === undefined),
  ];
}

function notesOn(rows: readonly TransferSummary[], columns: readonly Metric[]): string[] {
  const percentiles = columns.filter(({ name }) => name.startsWith("transferTimeP"));
  const isThin = ({ metrics }: TransferSummary): boolean =>
    percentiles.some(({ name }) => metrics[name] === null);
  return [
    ...(rows.some(({ lowerBounds }) => lowerBounds.length > 0)
      ? ["≥ counts transfers that did not finish as lasting until the end."]
      : []),
    ...(rows.some(isThin) ? ["A percentile is left out where it has too few transfers: p99 needs 100."] : []),
  ];
}

/** A workload's completion times and slowdowns by size. */
export function workloadTable(workload: WorkloadResult, end: Time | null, hasDetails: boolean): string {
  const { name, offeredLoad, transfers } = workload;
  if (transfers.start.length === 0) return `${printable(name)}: no transfers.`;
  const every = rowsOf(workload, end);
  // One class says the same as all.
  const rows = every[1]?.label === "all" ? every.toSpliced(1, 1) : every;
  const columns = TRANSFER_METRICS.filter(({ name: metric }) =>
    ONLY_IF_ANY.includes(metric)
      ? rows.some(({ metrics }) => metrics[metric])
      : hasDetails || !ONLY_IN_DETAIL.test(metric),
  );
  const titles = columns.map((metric) => TITLES[metric.name] ?? metric.title.replace(/^.* (?=p\d)/, ""));
  const body = rows.map((row) => [row.label, ...columns.map((metric) => cellIn(row, metric))]);
  return [
    printable(name) + (offeredLoad === undefined ? "" : `, which offered a load of ${percent(offeredLoad)}`),
    layOut(`l${"r".repeat(columns.length)}`, ["Size", ...titles], body),
    ...notesOn(rows, columns),
  ].join("\n");
}

/** The workloads of two results side by side, matched by their order. */
export function workloadComparisons(a: SavedResult, b: SavedResult): string[] {
  const columns = TRANSFER_METRICS.filter(({ name }) => COMPARED.includes(name));
  const header = ["Size", ...columns.flatMap(({ title }) => [`${title} A`, "B"])];
  return Array.from({ length: Math.max(a.workloads?.length ?? 0, b.workloads?.length ?? 0) }, (_, at) => {
    const names = new Set([a, b].flatMap(({ workloads }) => workloads?.[at]?.name ?? []));
    const sides = [a, b].map(({ workloads, time }) => (workloads?.[at] ? rowsOf(workloads[at], time) : []));
    const inOrder = sides
      .flat()
      .sort((one, other) => (one.above ?? Number.MAX_VALUE) - (other.above ?? Number.MAX_VALUE));
    const body = [...new Set(inOrder.map(({ label }) => label))].map((label) => {
      const pair = sides.map((rows) => rows.find((row) => row.label === label));
      return [label, ...columns.flatMap((metric) => pair.map((row) => cellIn(row, metric)))];
    });
    const table = layOut("l".padEnd(header.length, "r"), header, body);
    return [printable([...names].join(" and ")), table, ...notesOn(inOrder, columns)].join("\n");
  });
}
