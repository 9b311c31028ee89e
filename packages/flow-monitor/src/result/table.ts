import { formatDataRate, formatTime } from "@packetloom/core";
import type { FlowMonitorResult, FlowStats, PingResult } from "./result.js";
import { summarizeFlow } from "./summary.js";

const PROTOCOL_NAMES: Readonly<Record<string, string>> = { 1: "icmp", 6: "tcp", 17: "udp", 58: "icmpv6" };

function count(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A share that is neither none nor all never shows as 0% or 100%. */
function percent(ratio: number): string {
  if (ratio > 0 && ratio < 0.0001) return "<0.01%";
  if (ratio > 0.9999 && ratio < 1) return ">99.99%";
  return `${Number((100 * ratio).toFixed(2))}%`;
}

function shown<T>(value: T | null, format: (value: T) => string): string {
  return value === null ? "-" : format(value);
}

/** Lines up cells under a header. `alignment` has an `l` or an `r` for each column. */
function layOut(alignment: string, header: readonly string[], body: readonly (readonly string[])[]): string {
  // A name may hold control characters, which a terminal would obey.
  const rows = [header, ...body].map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, "\ufffd")));
  const widths = header.map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    alignment[column] === "r" ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

function flowRow(flow: FlowStats): string[] {
  const { key } = flow;
  const { lossRatio, throughput, meanDelay, meanJitter } = summarizeFlow(flow);
  const protocol =
    PROTOCOL_NAMES[String(key.protocol)] ?? flow.classifier.replace("FlowClassifier", "").toLowerCase();
  return [
    String(flow.flowId),
    String(flow.from ?? key.sourceAddress ?? "-"),
    String(flow.to ?? key.destinationAddress ?? "-"),
    key.destinationPort ? `${protocol}/${key.destinationPort}` : protocol,
    ...[flow.txPackets, flow.rxPackets, flow.lostPackets, flow.inFlightPackets].map(count),
    shown(lossRatio, percent),
    shown(throughput, formatDataRate),
    shown(meanDelay, formatTime),
    shown(meanJitter, formatTime),
  ];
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
export function resultToTable(result: FlowMonitorResult): string {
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
  const losses = result.flows.flatMap(({ flowId, losses }) =>
    losses.map(({ packets, node, reason }) => [
      String(flowId),
      count(packets),
      node,
      reason.replaceAll("-", " "),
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
    parts.unshift(`Partial results: the run was interrupted at ${formatTime(result.time, 6)}.`);
  return parts.join("\n\n");
}
