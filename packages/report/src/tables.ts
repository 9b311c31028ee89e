import {
  describeKey,
  labelFlow,
  METRICS,
  type PingResult,
  pairFlows,
  placeOfLoss,
  type SavedFlow,
  type SavedResult,
  summarizeWorkload,
} from "@packetloom/flow-monitor";
import type { Cell, Measure, ResultData, TableData } from "./page-data.js";

type Column = Measure & { readonly of: (flow: SavedFlow) => Cell | undefined };

const ENDS: readonly Column[] = [
  { title: "From", of: (flow) => labelFlow(flow).from },
  { title: "To", of: (flow) => labelFlow(flow).to },
  { title: "Port", of: (flow) => labelFlow(flow).service },
];
const KEY: Column = { title: "Key", of: describeKey };
const METRIC_COLUMNS = METRICS.flatMap(({ read, ...metric }) => (read ? [{ ...metric, of: read }] : []));
const COMPARED = ["rxPackets", "lostPackets", "throughput", "meanDelay"];

function keyFor(flows: readonly SavedFlow[]): Column[] {
  return flows.some((flow) => describeKey(flow) !== "") ? [KEY] : [];
}

/** Whether a column would say anything: TCP's need a TCP flow, and only a file from ns-3 leaves packets unaccounted for. */
function isTelling(
  { name, group, of }: (typeof METRIC_COLUMNS)[number],
  flows: readonly SavedFlow[],
): boolean {
  if (name === "unaccountedPackets" || name === "duplicatePackets") return flows.some(of);
  return group === "tcp" ? flows.some(({ tcp }) => tcp) : group !== "more";
}

export function flowTable({ flows }: SavedResult): TableData {
  const columns: Column[] = [
    { title: "Flow", unit: "number", of: (flow) => flow.flowId },
    ...ENDS,
    ...METRIC_COLUMNS.filter((column) => isTelling(column, flows)),
    ...keyFor(flows),
  ];
  return {
    title: "Flows",
    columns: columns.map(({ title, unit }) => ({ title, unit })),
    rows: flows.map((flow) => columns.map(({ of }) => of(flow) ?? null)),
  };
}

export function lossTable({ flows }: SavedResult): TableData {
  const counts = new Map<string, [place: string, reason: string, packets: number]>();
  let total = 0;
  for (const loss of flows.flatMap(({ losses }) => losses)) {
    const name = `${placeOfLoss(loss)}\n${loss.reason}`;
    counts.set(name, [
      placeOfLoss(loss),
      loss.reason.replaceAll("-", " "),
      (counts.get(name)?.[2] ?? 0) + loss.packets,
    ]);
    total += loss.packets;
  }
  return {
    title: "Losses",
    columns: [
      { title: "At" },
      { title: "Reason" },
      { title: "Packets", unit: "packets" },
      { title: "Of all losses", unit: "share" },
    ],
    rows: [...counts.values()].sort((a, b) => b[2] - a[2]).map((row) => [...row, row[2] / total]),
  };
}

export function workloadTables({ workloads = [], time }: SavedResult): ResultData["workloads"] {
  const metrics = METRICS.filter(({ group, name }) => group === "transfers" && !/P(95|999)$/.test(name));
  return workloads.map((workload) => {
    const rows = summarizeWorkload(workload, time).filter(
      (row) => row.label === "all" || row.metrics.transfers,
    );
    const notes = [
      "A slowdown is a transfer's time over what it would take alone. A dash is a figure that has too few transfers, or is unknown.",
      ...(rows.some(({ lowerBounds }) => lowerBounds.length > 0)
        ? [
            "Transfers that did not finish count as lasting until the end, so the figures of their rows may be too low.",
          ]
        : []),
    ];
    return {
      table: {
        title: workload.name,
        columns: [{ title: "Size" }, ...metrics.map(({ title, unit }) => ({ title, unit }))],
        rows: rows.map((row) => [row.label, ...metrics.map(({ name }) => row.metrics[name] ?? null)]),
      },
      note: notes.join(" "),
    };
  });
}

export function pingTable(pings: readonly PingResult[]): TableData {
  return {
    title: "Pings",
    columns: [
      { title: "From" },
      { title: "To" },
      ...["Sent", "Answered", "Errors"].map((title): Measure => ({ title, unit: "packets" })),
      ...["Least RTT", "Mean RTT", "Most RTT"].map((title): Measure => ({ title, unit: "time" })),
    ],
    rows: pings.map((ping) => [
      ping.from,
      ping.to,
      ping.sent,
      ping.received,
      ping.errors,
      ping.minRtt,
      ping.meanRtt,
      ping.maxRtt,
    ]),
  };
}

export function comparisonTable(a: SavedResult, b: SavedResult): TableData {
  const flows = [...a.flows, ...b.flows];
  const ends = [...ENDS, ...keyFor(flows)];
  const compared = METRIC_COLUMNS.filter(
    (column) =>
      COMPARED.includes(column.name) || (column.name === "unaccountedPackets" && isTelling(column, flows)),
  );
  return {
    title: "Flows side by side",
    columns: [
      ...ends,
      ...compared.flatMap(({ title, unit }): Measure[] => [
        { title: `${title} A`, unit },
        { title: "B", unit },
        { title: "Change", unit: "share" },
      ]),
    ],
    rows: pairFlows(a, b).map((pair) => {
      const named = (pair.find((flow) => flow?.from) ?? pair[0] ?? pair[1]) as SavedFlow;
      const figures = compared.flatMap(({ of }): Cell[] => {
        const [first = null, second = null] = pair.map((flow) => flow && (of(flow) as number | null));
        if (first === null || second === null) return [first, second, null];
        return [first, second, first === second ? 0 : first === 0 ? null : second / first - 1];
      });
      return [...ends.map(({ of }) => of(named) ?? null), ...figures];
    }),
  };
}

export function radioTable(radios: NonNullable<SavedResult["radios"]>): TableData {
  const metrics = METRICS.filter(({ readRadio }) => readRadio);
  return {
    title: "Radios",
    columns: [{ title: "Radio" }, ...metrics.map(({ title, unit }) => ({ title, unit }))],
    rows: radios.map((radio) => [
      `${radio.node}/${radio.device}`,
      ...metrics.map(({ readRadio }) => readRadio?.(radio) ?? null),
    ]),
  };
}

export function hostTable(hosts: NonNullable<SavedResult["hosts"]>): TableData {
  const metrics = METRICS.filter(({ readHost }) => readHost);
  return {
    title: "Real hosts",
    columns: [{ title: "Host at" }, ...metrics.map(({ title, unit }) => ({ title, unit }))],
    rows: hosts.map((host) => [
      `${host.node}/${host.device}`,
      ...metrics.map(({ readHost }) => readHost?.(host) ?? null),
    ]),
  };
}
