import { formatTime } from "@packetloom/core";
import type { Metric } from "../metrics/metric.js";
import { METRICS } from "../metrics/metrics.js";
import { describeKey, labelFlow } from "../result/describe.js";
import { carriesData } from "../result/filter.js";
import type { HostStats } from "../result/network.js";
import type { PingResult } from "../result/result.js";
import type { SavedFlow, SavedLoss, SavedResult } from "../result/saved.js";
import { cellOf, columnsOf, hasUnaccounted } from "./columns.js";
import { count, layOut, printable, shown } from "./text-layout.js";

/** What a table shows besides the main figures. */
export interface TableOptions {
  /** Adds the share delivered, goodput, percentiles, completion time, reordering, loss bursts and fairness. Default false. */
  readonly details?: boolean | undefined;
  /** Ends with the result's warnings. Default true. */
  readonly warnings?: boolean | undefined;
}

function cellsOf(flow: SavedFlow, columns: readonly Metric[]): string[] {
  return columns.map((metric) => cellOf(metric, metric.read?.(flow), [flow]));
}

function mainTable({ flows, hosts = [] }: SavedResult): string {
  const isIncomplete = hasUnaccounted(flows);
  const columns = [
    ...(isIncomplete ? columnsOf("main", "unaccounted") : columnsOf("main")),
    ...METRICS.filter(
      ({ name }) => name === "duplicatePackets" && flows.some((flow) => flow.duplicatePackets),
    ),
  ];
  const droppingAt = new Set(
    hosts.flatMap((host) => (host.readQueueDrops || host.kernelDrops ? host.node : [])),
  );
  // What was dropped on its way in belonged to some flow from outside, and nobody knows which.
  const mayHaveLostMore = ({ from }: SavedFlow): boolean =>
    from === null ? droppingAt.size > 0 : droppingAt.has(from);
  const loss = columns.findIndex(({ name }) => name === "lossRatio");
  const hasKeys = flows.some((flow) => describeKey(flow) !== "");
  const rows = flows.map((flow) => {
    const { from, to, service } = labelFlow(flow);
    const cells = cellsOf(flow, columns);
    if (mayHaveLostMore(flow)) cells[loss] = `≥${cells[loss]?.replace("≥", "")}`;
    return [String(flow.flowId), from, to, service, ...cells, describeKey(flow)];
  });
  if (isIncomplete)
    rows.push([
      "All",
      "",
      "",
      "",
      ...columns.map((metric) => cellOf(metric, metric.total?.of(flows), flows)),
    ]);
  const header = ["Flow", "From", "To", "Port", ...columns.map(({ title }) => title), hasKeys ? "Key" : ""];
  return layOut(`rlll${"r".repeat(columns.length)}l`, header, rows);
}

function tableById(flows: readonly SavedFlow[], columns: readonly Metric[]): string {
  // After "Delay p50", "p95" is enough.
  const titles = columns.map(({ title }) => title.replace(/^\w+ (?=p9)/, ""));
  return layOut(
    `r${columns.map(({ unit }) => (unit ? "r" : "l")).join("")}`,
    ["Flow", ...titles],
    flows.map((flow) => [String(flow.flowId), ...cellsOf(flow, columns)]),
  );
}

function detailTables(flows: readonly SavedFlow[]): string[] {
  const dataFlows = flows.filter(carriesData);
  const overall = METRICS.filter(({ read, group }) => !read && group === "details").flatMap((metric) => {
    const value = metric.total?.of(dataFlows);
    return value === null
      ? []
      : `${metric.title} among the flows that carry data: ${cellOf(metric, value, dataFlows)}`;
  });
  const columns = [
    ...columnsOf("details"),
    ...columnsOf("unaccounted").filter(({ unit }) => unit === "share"),
  ];
  return [tableById(flows, columns), overall.join("\n")];
}

/** Where a loss happened: the name of the node, or else the probe's number, or else `unknown`. */
export function placeOfLoss({ node, probe }: SavedLoss): string {
  return node ?? (probe === null ? "unknown" : `probe ${probe}`);
}

function lossTable(flows: readonly SavedFlow[]): string | false {
  const rows = flows.flatMap(({ flowId, losses }) =>
    losses.map((loss) => [
      String(flowId),
      count(loss.packets),
      placeOfLoss(loss),
      loss.reason.replaceAll("-", " "),
    ]),
  );
  return rows.length > 0 && layOut("rrll", ["Flow", "Lost", "At", "Reason"], rows);
}

/** More radios than this are shown one by one only with the details. */
const MOST_RADIOS_LISTED = 12;

function radioTable(result: SavedResult, showsAll: boolean): string {
  const { radios = [] } = result;
  const columns = METRICS.filter(({ readRadio }) => readRadio);
  const rows = (showsAll || radios.length <= MOST_RADIOS_LISTED ? radios : []).map((radio) => [
    `${radio.node}/${radio.device}`,
    ...columns.map((metric) => cellOf(metric, metric.readRadio?.(radio), [])),
  ]);
  const totals = columns.map(
    (metric) => (metric.unit === "share" ? "≤" : "") + cellOf(metric, metric.total?.of([], result), []),
  );
  return layOut(
    `l${"r".repeat(columns.length)}`,
    ["Radio", ...columns.map(({ title }) => title)],
    [...rows, [`All ${count(radios.length)}`, ...totals]],
  );
}

function hostTable(hosts: readonly HostStats[]): string {
  const columns = METRICS.filter(({ readHost }) => readHost);
  return layOut(
    `l${"r".repeat(columns.length)}`,
    ["Host at", ...columns.map(({ title }) => title)],
    hosts.map((host) => [
      `${host.node}/${host.device}`,
      ...columns.map((metric) => cellOf(metric, metric.readHost?.(host), [])),
    ]),
  );
}

function routingTable(result: SavedResult): string {
  const flows = result.flows.filter(carriesData);
  const columns = METRICS.filter(({ name, group }) => name === "deliveryRatio" || group === "routing");
  const cells = columns.map((metric) => cellOf(metric, metric.total?.of(flows, result), flows));
  return layOut(
    "r".repeat(columns.length),
    columns.map(({ title }) => title),
    [cells],
  );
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

/** A result as text for people: a row for each flow, how TCP fared, where and why packets were lost, and its warnings. */
export function resultToTable(result: SavedResult, input: TableOptions = {}): string {
  const { details = false, warnings = true } = input;
  const { flows, pings, lag, partial, time } = result;
  const tcpFlows = flows.filter((flow) => flow.tcp && (flow.tcp.retransmissions > 0 || carriesData(flow)));
  const none = pings
    ? "No flows. Pings have a table of their own, and form flows only with monitor.icmp."
    : "No flows.";
  const parts = [
    partial &&
      `Partial results: the run was interrupted${time === null ? "" : ` at ${formatTime(time, 6)}`}.`,
    flows.length > 0 ? mainTable(result) : none,
    ...(details && flows.length > 0 ? detailTables(flows) : []),
    tcpFlows.length > 0 && tableById(tcpFlows, columnsOf("tcp")),
    lossTable(flows),
    result.routing && routingTable(result),
    result.radios && radioTable(result, details),
    result.hosts && hostTable(result.hosts),
    pings && layOut("llrrrrrr", PING_HEADER, pings.map(pingRow)),
    lag && `Behind the wall clock: ${formatTime(lag.mean)} on average, and ${formatTime(lag.max)} at most.`,
    warnings && result.warnings?.map(({ message }) => `warning: ${printable(message)}`).join("\n"),
  ];
  return parts.filter(Boolean).join("\n\n");
}
