import { describeKey, labelFlow } from "../result/describe.js";
import { pairFlows } from "../result/pairs.js";
import type { SavedFlow, SavedResult } from "../result/saved.js";
import { cellOf, columnsOf, hasUnaccounted } from "./columns.js";
import type { TableOptions } from "./table.js";
import { layOut, shown } from "./text-layout.js";
import { workloadComparisons } from "./workload-table.js";
import { FEW_ROWS, shortNote, worstOf } from "./worst-flows.js";

/** Few enough that each fits twice on a line. */
const COMPARED = ["txPackets", "rxPackets", "lostPackets", "throughput", "meanDelay"];

/** Two results, A and B, side by side as text for people. Flows are matched by `pairFlows`. */
export function comparisonToTable(a: SavedResult, b: SavedResult): string;
/** The same, with only the totals and the worst few of B if there are more than `mostFlows`. */
export function comparisonToTable(
  a: SavedResult,
  b: SavedResult,
  options: Pick<TableOptions, "mostFlows">,
): string;
export function comparisonToTable(
  a: SavedResult,
  b: SavedResult,
  options: Pick<TableOptions, "mostFlows"> = {},
): string {
  const workloads = workloadComparisons(a, b);
  const hasFlowTable = workloads.length === 0 || a.flows.length + b.flows.length > 0;
  return [
    ...(hasFlowTable ? flowTables(a, b, options.mostFlows ?? Number.POSITIVE_INFINITY) : []),
    ...workloads,
  ].join("\n\n");
}

function flowTables(a: SavedResult, b: SavedResult, mostFlows: number): string[] {
  const isIncomplete = hasUnaccounted(a.flows) || hasUnaccounted(b.flows);
  const columns = columnsOf("main", "unaccounted").filter(
    ({ name, group }) => COMPARED.includes(name) || (isIncomplete && group === "unaccounted"),
  );
  const pairs = pairFlows(a, b);
  const isShort = pairs.length > Math.max(mostFlows, FEW_ROWS);
  const rows = (isShort ? worstOf(pairs, (pair) => (pair[1] ?? pair[0]) as SavedFlow) : pairs).map((pair) => {
    const named = (pair.find((flow) => flow?.from) ?? pair[0] ?? pair[1]) as SavedFlow;
    const { from, to, service } = labelFlow(named);
    const cells = columns.flatMap((metric) =>
      pair.map((each) => shown(each, (flow) => cellOf(metric, metric.read?.(flow), [flow]))),
    );
    return [from, to, `${service} ${describeKey(named)}`.trim(), ...cells];
  });
  if (isShort) {
    const totals = columns.flatMap((metric) =>
      [a, b].map(({ flows }) => cellOf(metric, metric.total?.of(flows), flows)),
    );
    rows.push(["All", "", "", ...totals]);
  }
  const header = ["From", "To", "Port", ...columns.flatMap(({ title }) => [`${title} A`, `${title} B`])];
  return [
    ...(isShort ? [shortNote(pairs.length)] : []),
    layOut("lll".padEnd(header.length, "r"), header, rows),
  ];
}
