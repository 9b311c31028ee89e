import {
  labelFlow,
  type PingResult,
  pairFlows,
  placeOfLoss,
  type SavedFlow,
  type SavedResult,
  summarizeFlow,
} from "@packetloom/flow-monitor";
import type { Cell, Measure, TableData } from "./page-data.js";

type Column = Measure & { readonly of: (flow: SavedFlow) => Cell | undefined };

const ENDS: readonly Column[] = [
  { title: "From", of: (flow) => labelFlow(flow).from },
  { title: "To", of: (flow) => labelFlow(flow).to },
  { title: "Port", of: (flow) => labelFlow(flow).service },
];
const RECEIVED: Column = { title: "Received", unit: "packets", of: (flow) => flow.rxPackets };
const LOST: Column = { title: "Lost", unit: "packets", of: (flow) => flow.lostPackets };
const THROUGHPUT: Column = {
  title: "Throughput",
  unit: "rate",
  of: (flow) => summarizeFlow(flow).throughput,
};
const DELAY: Column = { title: "Delay", unit: "time", of: (flow) => summarizeFlow(flow).meanDelay };

const FLOW_COLUMNS: readonly Column[] = [
  { title: "Flow", unit: "number", of: (flow) => flow.flowId },
  ...ENDS,
  { title: "Sent", unit: "packets", of: (flow) => flow.txPackets },
  RECEIVED,
  LOST,
  { title: "In flight", unit: "packets", of: (flow) => flow.inFlightPackets },
  { title: "Loss", unit: "share", of: (flow) => summarizeFlow(flow).lossRatio },
  THROUGHPUT,
  { title: "Goodput", unit: "rate", of: (flow) => summarizeFlow(flow).goodput },
  DELAY,
  ...(["p50", "p95", "p99", "p999"] as const).map(
    (name): Column => ({
      title: name.replace("p999", "p99.9"),
      unit: "time",
      of: (flow) => flow.details?.delay?.[name],
    }),
  ),
  { title: "Jitter", unit: "time", of: (flow) => summarizeFlow(flow).meanJitter },
  { title: "Jitter p99", unit: "time", of: (flow) => flow.details?.jitter?.p99 },
  { title: "Done in", unit: "time", of: (flow) => flow.details?.completionTime },
  { title: "Reordered", unit: "packets", of: (flow) => flow.details?.reorderedPackets },
  {
    title: "Longest burst",
    unit: "packets",
    of: ({ details }) => details && (details.lossBursts.at(-1)?.length ?? 0),
  },
];

export function flowTable({ flows }: SavedResult): TableData {
  return {
    title: "Flows",
    columns: FLOW_COLUMNS,
    rows: flows.map((flow) => FLOW_COLUMNS.map(({ of }) => of(flow) ?? null)),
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
  const compared = [RECEIVED, LOST, THROUGHPUT, DELAY];
  return {
    title: "Flows side by side",
    columns: [
      ...ENDS,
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
      return [...ENDS.map(({ of }) => of(named) ?? null), ...figures];
    }),
  };
}
