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
import { workloadTable } from "./workload-table.js";
import { FEW_ROWS, shortNote, worstOf } from "./worst-flows.js";

/** What a table shows besides the main figures. */
export interface TableOptions {
  /** Adds the share delivered, goodput, percentiles, completion time, reordering, loss bursts and fairness. Default false. */
  readonly details?: boolean | undefined;
  /** Ends with the result's warnings. Default true. */
  readonly warnings?: boolean | undefined;
  /** With more flows than this, it shows their totals and the worst few. By default there is no limit. */
  readonly mostFlows?: number | undefined;
}

function cellsOf(flow: SavedFlow, columns: readonly Metric[]): string[] {
  return columns.map((metric) => cellOf(metric, metric.read?.(flow), [flow]));
}

function totalsOf(flows: readonly SavedFlow[], columns: readonly Metric[]): string[] {
  return columns.map((metric) => (metric.total ? cellOf(metric, metric.total.of(flows), flows) : ""));
}

/** @param listed The flows that get a row. If those are not all, totals follow. */
function mainTable({ flows, hosts = [] }: SavedResult, listed: readonly SavedFlow[]): string {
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
  const hasKeys = listed.some((flow) => describeKey(flow) !== "");
  const rows = listed.map((flow) => {
    const { from, to, service } = labelFlow(flow);
    const cells = cellsOf(flow, columns);
    if (mayHaveLostMore(flow)) cells[loss] = `≥${cells[loss]?.replace("≥", "")}`;
    return [String(flow.flowId), from, to, service, ...cells, describeKey(flow)];
  });
  const addTotals = (label: string, of: readonly SavedFlow[]): void => {
    const cells = totalsOf(of, columns);
    if (listed !== flows && of.some(mayHaveLostMore)) cells[loss] = `≥${cells[loss]?.replace("≥", "")}`;
    rows.push([label, "", "", "", ...cells]);
  };
  const dataFlows = listed === flows ? flows : flows.filter(carriesData);
  if (dataFlows.length > 0 && dataFlows.length < flows.length)
    addTotals(`${count(dataFlows.length)} with data`, dataFlows);
  if (listed !== flows) addTotals(`All ${count(flows.length)}`, flows);
  else if (isIncomplete) addTotals("All", flows);
  const header = ["Flow", "From", "To", "Port", ...columns.map(({ title }) => title), hasKeys ? "Key" : ""];
  return layOut(`rlll${"r".repeat(columns.length)}l`, header, rows);
}

function tableById(flows: readonly SavedFlow[], columns: readonly Metric[], ...lastRows: string[][]): string {
  // After "Delay p50", "p95" is enough.
  const titles = columns.map(({ title }) => title.replace(/^\w+ (?=p9)/, ""));
  return layOut(
    `r${columns.map(({ unit }) => (unit ? "r" : "l")).join("")}`,
    ["Flow", ...titles],
    [...flows.map((flow) => [String(flow.flowId), ...cellsOf(flow, columns)]), ...lastRows],
  );
}

/** How TCP fared in the few flows that sent most again, and in all together. */
function shortTcpTable(flows: readonly SavedFlow[]): string {
  const columns = columnsOf("tcp");
  const outcomes = new Map<string, number>();
  const outcomeColumn = columns.slice(-1);
  for (const flow of flows) {
    const outcome = cellsOf(flow, outcomeColumn)[0] as string;
    outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
  }
  const worst = flows
    .filter(({ tcp }) => tcp?.retransmissions)
    .sort((a, b) => (b.tcp?.retransmissions ?? 0) - (a.tcp?.retransmissions ?? 0));
  return tableById(worst.slice(0, FEW_ROWS), columns, [
    `All ${count(flows.length)}`,
    ...totalsOf(flows, columns).slice(0, -1),
    Array.from(outcomes, ([outcome, many]) => `${count(many)} ${outcome}`).join(", "),
  ]);
}

function detailTables(flows: readonly SavedFlow[], listed: readonly SavedFlow[]): string[] {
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
  return [tableById(listed, columns), overall.join("\n")];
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

/** The few places and reasons that lost most, over all flows. */
function shortLossTable(flows: readonly SavedFlow[]): string | false {
  const causes = new Map<string, { readonly cells: string[]; packets: number }>();
  for (const loss of flows.flatMap(({ losses }) => losses)) {
    const cells = [placeOfLoss(loss), loss.reason.replaceAll("-", " ")];
    const cause = causes.get(cells.join("\n")) ?? { cells, packets: 0 };
    cause.packets += loss.packets;
    causes.set(cells.join("\n"), cause);
  }
  const sorted = [...causes.values()].sort((a, b) => b.packets - a.packets);
  const rows = sorted.slice(0, FEW_ROWS).map(({ cells, packets }) => [count(packets), ...cells]);
  const rest = sorted.slice(FEW_ROWS).reduce((sum, { packets }) => sum + packets, 0);
  if (rest > 0) rows.push([count(rest), "elsewhere"]);
  return rows.length > 0 && layOut("rll", ["Lost", "At", "Reason"], rows);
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

/** A result as text for people: a row for each flow, how TCP fared, where and why packets were lost, its workloads by size, and its warnings. */
export function resultToTable(result: SavedResult, input: TableOptions = {}): string {
  const { details = false, warnings = true, mostFlows = Number.POSITIVE_INFINITY } = input;
  const { flows, pings, lag, partial, time, workloads = [] } = result;
  const isShort = flows.length > Math.max(mostFlows, FEW_ROWS);
  const listed = isShort ? worstOf(flows, (flow) => flow) : flows;
  const tcpFlows = flows.filter((flow) => flow.tcp && (flow.tcp.retransmissions > 0 || carriesData(flow)));
  const none = pings
    ? "No flows. Pings have a table of their own, and form flows only with monitor.icmp."
    : "No flows.";
  const parts = [
    partial &&
      `Partial results: the run was interrupted${time === null ? "" : ` at ${formatTime(time, 6)}`}.`,
    isShort && shortNote(flows.length),
    flows.length > 0 ? mainTable(result, listed) : workloads.length === 0 && none,
    ...(details && flows.length > 0 ? detailTables(flows, listed) : []),
    tcpFlows.length > 0 && (isShort ? shortTcpTable(tcpFlows) : tableById(tcpFlows, columnsOf("tcp"))),
    isShort ? shortLossTable(flows) : lossTable(flows),
    ...workloads.map((workload) => workloadTable(workload, time, details)),
    result.routing && routingTable(result),
    result.radios && radioTable(result, details),
    result.hosts && hostTable(result.hosts),
    pings && layOut("llrrrrrr", PING_HEADER, pings.map(pingRow)),
    lag && `Behind the wall clock: ${formatTime(lag.mean)} on average, and ${formatTime(lag.max)} at most.`,
    warnings && result.warnings?.map(({ message }) => `warning: ${printable(message)}`).join("\n"),
  ];
  return parts.filter(Boolean).join("\n\n");
}
