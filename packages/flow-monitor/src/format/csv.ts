import { csvFormatRow } from "d3-dsv";
import { METRICS } from "../metrics/metrics.js";
import { describeKey } from "../result/describe.js";
import type { SavedFlow, SavedResult } from "../result/saved.js";
import { inPieces } from "./pieces.js";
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

type Reader = (flow: SavedFlow) => CsvCell;

const READERS = new Map<string, Reader>([
  ...(["flowId", "from", "to", ...TIMES, ...COUNTERS] as const).map((name): [string, Reader] => [
    name,
    (flow) => flow[name],
  ]),
  ...FIVE_TUPLE.map((name): [string, Reader] => [name, (flow) => flow.key[name]]),
  ["key", describeKey],
  ...METRICS.flatMap(({ name, read }): [string, Reader][] => (read ? [[name, read]] : [])),
]);

/** Programs may count columns, so these keep their places, and any others follow. */
const FIRST_COLUMNS = [
  "flowId",
  "from",
  "to",
  ...FIVE_TUPLE,
  ...TIMES,
  ...COUNTERS,
  ..."inFlightPackets lossRatio throughput goodput meanDelay meanJitter usefulBytes completionTime".split(
    " ",
  ),
  ...["delay", "jitter"].flatMap((name) => ["P50", "P95", "P99", "P999"].map((rank) => name + rank)),
  ..."reorderedPackets lossBursts longestLossBurst".split(" "),
];

/** The columns of {@link resultToCsv}. */
export const FLOW_COLUMNS: readonly string[] = [...new Set([...FIRST_COLUMNS, ...READERS.keys()])];

/** A flow's cells, in the order of {@link FLOW_COLUMNS}. Times are nanoseconds, and rates are bits per second. */
export function flowCells(flow: SavedFlow): CsvCell[] {
  return FLOW_COLUMNS.map((name) => READERS.get(name)?.(flow));
}

function* lines(flows: readonly SavedFlow[]): Generator<string> {
  yield csvLine(FLOW_COLUMNS);
  for (const flow of flows) yield csvLine(flowCells(flow));
}

/** {@link resultToCsv} in pieces, for results too large to hold as one string. */
export function resultToCsvPieces({ flows }: SavedResult): Generator<string> {
  return inPieces(lines(flows));
}

/** A result as CSV, with a header and a row for each flow. What is unknown is empty. */
export function resultToCsv(result: SavedResult): string {
  return [...resultToCsvPieces(result)].join("");
}
