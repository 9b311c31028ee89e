import type { SavedResult } from "../result/saved.js";
import { slowdownOf } from "../result/workloads.js";
import { type CsvCell, csvLine } from "./csv.js";
import { inPieces } from "./pieces.js";

/** The times have their unit in their names, so that the file can be replayed as it is. */
const COLUMNS =
  "workload,startNs,from,to,bytes,completionTimeNs,idleTimeNs,slowdown,retransmissions,timeouts,outcome";

function* lines(
  { workloads = [] }: SavedResult,
  before: Readonly<Record<string, CsvCell>>,
): Generator<string> {
  yield csvLine([...Object.keys(before), ...COLUMNS.split(",")]);
  const own = Object.values(before);
  for (const { name, transfers } of workloads) {
    const { start, from, to, bytes, completionTime, idleTime, retransmissions, timeouts, outcome } =
      transfers;
    const columns = [start, from, to, bytes, completionTime, idleTime];
    for (const row of start.keys()) {
      const cells = columns.map((column) => column[row]);
      yield csvLine([
        ...own,
        name,
        ...cells,
        slowdownOf(transfers, row),
        retransmissions[row],
        timeouts[row],
        outcome[row],
      ]);
    }
  }
}

/**
 * The transfers of a result's workloads as CSV, in pieces: a header, and a row for each. What is unknown is empty.
 * @param before Columns to put in front, with the value that every row has in them.
 */
export function transfersToCsvPieces(
  result: SavedResult,
  before: Readonly<Record<string, CsvCell>> = {},
): Generator<string> {
  return inPieces(lines(result, before));
}
