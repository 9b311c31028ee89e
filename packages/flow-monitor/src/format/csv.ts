import { csvFormatRow } from "d3-dsv";
import type { Percentiles } from "../result/details.js";
import type { SavedFlow, SavedResult } from "../result/saved.js";
import { summarizeFlow } from "../result/summary.js";
import { inBatches } from "./batches.js";
import { COUNTERS, TIMES } from "./xml-names.js";

/** A value in a CSV file. Null and undefined leave the cell empty. */
export type CsvCell = string | number | bigint | boolean | null | undefined;

const FIVE_TUPLE = ["sourceAddress", "destinationAddress", "protocol", "sourcePort", "destinationPort"];

/** One line of CSV (RFC 4180), with its LF. Text that a spreadsheet would take for a formula gets a `'` in front. */
export function csvLine(cells: readonly CsvCell[]): string {
  const text = (cell: CsvCell): string =>
    typeof cell === "string" ? cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'") : String(cell ?? "");
  return `${csvFormatRow(cells.map(text))}\n`;
}

function percentileCells(name: string, values: Percentiles | null | undefined): Record<string, CsvCell> {
  return {
    [`${name}P50`]: values?.p50,
    [`${name}P95`]: values?.p95,
    [`${name}P99`]: values?.p99,
    [`${name}P999`]: values?.p999,
  };
}

/** The columns of {@link resultToCsv}. */
export const FLOW_COLUMNS: readonly string[] = [
  "flowId",
  "from",
  "to",
  ...FIVE_TUPLE,
  ...TIMES,
  ...COUNTERS,
  "inFlightPackets",
  "lossRatio",
  "throughput",
  "goodput",
  "meanDelay",
  "meanJitter",
  "usefulBytes",
  "completionTime",
  ...Object.keys(percentileCells("delay", null)),
  ...Object.keys(percentileCells("jitter", null)),
  "reorderedPackets",
  "lossBursts",
  "longestLossBurst",
];

/** A flow's cells, in the order of {@link FLOW_COLUMNS}. Times are nanoseconds, and rates are bits per second. */
export function flowCells(flow: SavedFlow): CsvCell[] {
  const { details } = flow;
  const cells: Record<string, unknown> = {
    ...flow.key,
    ...flow,
    ...summarizeFlow(flow),
    ...details,
    ...percentileCells("delay", details?.delay),
    ...percentileCells("jitter", details?.jitter),
    lossBursts: details?.lossBursts.reduce((total, { count }) => total + count, 0),
    longestLossBurst: details && (details.lossBursts.at(-1)?.length ?? 0),
  };
  return FLOW_COLUMNS.map((name) => cells[name] as CsvCell);
}

/** {@link resultToCsv} in pieces, for results too large to hold as one string. */
export function* resultToCsvPieces({ flows }: SavedResult): Generator<string> {
  yield csvLine(FLOW_COLUMNS);
  for (const batch of inBatches(flows)) yield batch.map((flow) => csvLine(flowCells(flow))).join("");
}

/** A result as CSV, with a header and a row for each flow. What is unknown is empty. */
export function resultToCsv(result: SavedResult): string {
  return [...resultToCsvPieces(result)].join("");
}
