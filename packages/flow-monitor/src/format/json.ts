import type { SavedResult } from "../result/saved.js";
import { inPieces } from "./pieces.js";

/** The version of the JSON format that {@link resultToJson} writes. */
export const RESULT_FORMAT_VERSION = 1;

function exact(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}

function* parts(result: SavedResult): Generator<string> {
  const { flows, probes, positions, ...rest } = result;
  const head = {
    format: "packetloom-result",
    formatVersion: RESULT_FORMAT_VERSION,
    ...rest,
    ...(!probes && { probes }),
  };
  yield JSON.stringify(head, exact, 2).slice(0, -"\n}".length);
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
