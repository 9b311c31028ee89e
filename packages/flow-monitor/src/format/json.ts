import { summarizeWorkload } from "../metrics/workload-summary.js";
import type { SavedResult } from "../result/saved.js";
import { slowdownOf, type WorkloadResult } from "../result/workloads.js";
import { memberPieces } from "./json-pieces.js";
import { inPieces } from "./pieces.js";

/** The version of the JSON format that {@link resultToJson} writes. */
export const RESULT_FORMAT_VERSION = 1;

function exact(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}

/** With the slowdowns and the summary, which a reader works out again. */
function* workloadParts(
  workload: WorkloadResult,
  end: SavedResult["time"],
  comma: string,
): Generator<string> {
  const { transfers, ...rest } = workload;
  const summary = summarizeWorkload(workload, end).map((row) => `\n      ${JSON.stringify(row)}`);
  yield `${comma}\n    ${JSON.stringify(rest).slice(0, -1)},"summary":[${summary.join(",")}\n    ],"transfers":{`;
  const slowdown = transfers.start.map((_, row) => slowdownOf(transfers, row));
  yield* memberPieces({ ...transfers, slowdown });
  yield "}}";
}

function* parts(result: SavedResult): Generator<string> {
  const { flows, probes, positions, workloads, ...rest } = result;
  const head = {
    format: "packetloom-result",
    formatVersion: RESULT_FORMAT_VERSION,
    ...rest,
    ...(!probes && { probes }),
  };
  yield "{";
  yield* memberPieces(head, "  ", exact);
  for (const [name, items] of Object.entries<readonly object[]>({
    ...(positions && { positions }),
    flows,
    ...(probes && { probes }),
  })) {
    yield `,\n  "${name}": [`;
    for (const [at, item] of items.entries())
      yield `${at > 0 ? "," : ""}\n    ${JSON.stringify(item, exact)}`;
    yield "\n  ]";
  }
  if (workloads) {
    yield ',\n  "workloads": [';
    for (const [at, workload] of workloads.entries())
      yield* workloadParts(workload, result.time, at > 0 ? "," : "");
    yield "\n  ]";
  }
  yield "\n}\n";
}

/** {@link resultToJson} in pieces, for results too large to hold as one string. */
export function resultToJsonPieces(result: SavedResult): Generator<string> {
  return inPieces(parts(result));
}

/** A result as JSON, under a format version, with a line for each flow. Sums of nanoseconds are decimal strings, since they can pass 2^53. */
export function resultToJson(result: SavedResult): string {
  return [...resultToJsonPieces(result)].join("");
}
