import { describeKey, labelFlow } from "../result/describe.js";
import { pairFlows } from "../result/pairs.js";
import type { SavedFlow, SavedResult } from "../result/saved.js";
import { cellOf, columnsOf, hasUnaccounted } from "./columns.js";
import { layOut, shown } from "./text-layout.js";

/** Few enough that each fits twice on a line. */
const COMPARED = ["txPackets", "rxPackets", "lostPackets", "throughput", "meanDelay"];

/** Two results, A and B, side by side as text for people. Flows are matched by `pairFlows`. */
export function comparisonToTable(a: SavedResult, b: SavedResult): string {
  const isIncomplete = hasUnaccounted(a.flows) || hasUnaccounted(b.flows);
  const columns = columnsOf("main", "unaccounted").filter(
    ({ name, group }) => COMPARED.includes(name) || (isIncomplete && group === "unaccounted"),
  );
  const rows = pairFlows(a, b).map((pair) => {
    const named = (pair.find((flow) => flow?.from) ?? pair[0] ?? pair[1]) as SavedFlow;
    const { from, to, service } = labelFlow(named);
    const cells = columns.flatMap((metric) =>
      pair.map((each) => shown(each, (flow) => cellOf(metric, metric.read?.(flow), [flow]))),
    );
    return [from, to, `${service} ${describeKey(named)}`.trim(), ...cells];
  });
  const header = ["From", "To", "Port", ...columns.flatMap(({ title }) => [`${title} A`, `${title} B`])];
  return layOut("lll".padEnd(header.length, "r"), header, rows);
}
