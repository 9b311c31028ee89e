import { formatDataRate, formatTime } from "@packetloom/core";
import { labelFlow } from "../result/describe.js";
import { carriesData } from "../result/filter.js";
import type { PingResult } from "../result/result.js";
import type { SavedFlow, SavedLoss, SavedResult } from "../result/saved.js";
import { summarizeFlow, totalFlows } from "../result/summary.js";
import { count, layOut, percent, shown } from "./text-layout.js";

/** What a table shows besides the main figures. */
export interface TableOptions {
  /** Adds goodput, percentiles, completion time, reordering, loss bursts and fairness. Default false. */
  readonly details?: boolean | undefined;
}

function flowRow(flow: SavedFlow): string[] {
  const { from, to, service } = labelFlow(flow);
  const { lossRatio, throughput, meanDelay, meanJitter } = summarizeFlow(flow);
  return [
    String(flow.flowId),
    from,
    to,
    service,
    ...[flow.txPackets, flow.rxPackets, flow.lostPackets, flow.inFlightPackets].map((packets) =>
      shown(packets, count),
    ),
    shown(lossRatio, percent),
    shown(throughput, formatDataRate),
    shown(meanDelay, formatTime),
    shown(meanJitter, formatTime),
  ];
}

const DETAIL_HEADER = [
  "Flow",
  "Goodput",
  "Delay p50",
  "p95",
  "p99",
  "p99.9",
  "Jitter p50",
  "p95",
  "p99",
  "p99.9",
  "Done in",
  "Reordered",
  "Longest burst",
];

function detailRow(flow: SavedFlow): string[] {
  const { details } = flow;
  const percentiles = [details?.delay, details?.jitter].flatMap((each) => [
    each?.p50,
    each?.p95,
    each?.p99,
    each?.p999,
  ]);
  return [
    String(flow.flowId),
    shown(summarizeFlow(flow).goodput, formatDataRate),
    ...[...percentiles, details?.completionTime].map((time) => shown(time, formatTime)),
    shown(details?.reorderedPackets, count),
    shown(details && (details.lossBursts.at(-1)?.length ?? 0), count),
  ];
}

/** Where a loss happened: the name of the node, or else the probe's number, or else `unknown`. */
export function placeOfLoss({ node, probe }: SavedLoss): string {
  return node ?? (probe === null ? "unknown" : `probe ${probe}`);
}

const PING_HEADER = ["Ping from", "To", "Sent", "Answered", "Errors", "Least RTT", "Mean RTT", "Most RTT"];

function pingRow({ from, to, sent, received, errors, minRtt, meanRtt, maxRtt }: PingResult): string[] {
  return [
    from,
    to,
    ...[sent, received, errors].map(count),
    ...[minRtt, meanRtt, maxRtt].map((rtt) => shown(rtt, formatTime)),
  ];
}

/** A result as text for people: a row for each flow, and then where and why packets were lost. */
export function resultToTable(result: SavedResult, { details = false }: TableOptions = {}): string {
  const header = [
    "Flow",
    "From",
    "To",
    "Port",
    "Sent",
    "Received",
    "Lost",
    "In flight",
    "Loss",
    "Throughput",
    "Delay",
    "Jitter",
  ];
  const parts = [
    result.flows.length > 0 ? layOut("rlllrrrrrrrr", header, result.flows.map(flowRow)) : "No flows.",
  ];
  if (details && result.flows.length > 0) {
    const { fairness } = totalFlows(result.flows.filter(carriesData));
    parts.push(
      layOut("r".repeat(DETAIL_HEADER.length), DETAIL_HEADER, result.flows.map(detailRow)),
      `Jain's fairness among the flows that carry data: ${shown(fairness, (index) => index.toFixed(4))}`,
    );
  }
  const losses = result.flows.flatMap(({ flowId, losses }) =>
    losses.map((loss) => [
      String(flowId),
      count(loss.packets),
      placeOfLoss(loss),
      loss.reason.replaceAll("-", " "),
    ]),
  );
  if (losses.length > 0) parts.push(layOut("rrll", ["Flow", "Lost", "At", "Reason"], losses));
  if (result.pings) parts.push(layOut("llrrrrrr", PING_HEADER, result.pings.map(pingRow)));
  const { lag } = result;
  if (lag)
    parts.push(
      `Behind the wall clock: ${formatTime(lag.mean)} on average, and ${formatTime(lag.max)} at most.`,
    );
  if (result.partial)
    parts.unshift(
      `Partial results: the run was interrupted${result.time === null ? "" : ` at ${formatTime(result.time, 6)}`}.`,
    );
  return parts.join("\n\n");
}
