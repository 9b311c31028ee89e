import { formatDataRate, formatTime } from "@packetloom/core";
import { labelFlow } from "../result/describe.js";
import { type FlowPair, pairFlows } from "../result/pairs.js";
import type { SavedFlow, SavedResult } from "../result/saved.js";
import { summarizeFlow } from "../result/summary.js";
import { count, layOut, shown } from "./text-layout.js";

const COLUMNS: Readonly<Record<string, (flow: SavedFlow) => string>> = {
  Sent: (flow) => count(flow.txPackets),
  Received: (flow) => count(flow.rxPackets),
  Lost: (flow) => shown(flow.lostPackets, count),
  Throughput: (flow) => shown(summarizeFlow(flow).throughput, formatDataRate),
  Delay: (flow) => shown(summarizeFlow(flow).meanDelay, formatTime),
};

function row(pair: FlowPair): string[] {
  const [first, second] = pair;
  const { from, to, service } = labelFlow(
    (first?.from ? first : second?.from ? second : (first ?? second)) as SavedFlow,
  );
  return [
    from,
    to,
    service,
    ...Object.values(COLUMNS).flatMap((format) => pair.map((flow) => shown(flow, format))),
  ];
}

/** Two results, A and B, side by side as text for people. Flows are matched by `pairFlows`. */
export function comparisonToTable(a: SavedResult, b: SavedResult): string {
  const header = [
    "From",
    "To",
    "Port",
    ...Object.keys(COLUMNS).flatMap((name) => [`${name} A`, `${name} B`]),
  ];
  return layOut("lll".padEnd(header.length, "r"), header, pairFlows(a, b).map(row));
}
