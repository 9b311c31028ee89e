import type { Position, ScenarioPath } from "../problem.js";

/** The limits of a scenario file. Larger input is refused before it costs much time or memory. */
export const SCENARIO_LIMITS = {
  /** The size of a JSON file, in bytes. A tree of a million nodes takes 100 MB. */
  fileBytes: 128 * 2 ** 20,
  /** The length of a YAML file, in characters. YAML is far slower to read than JSON. */
  yamlCharacters: 8 * 2 ** 20,
  /** Lists and mappings inside one another. */
  depth: 32,
  /** The numbers, words, lists and mappings of a JSON file. A tree of a million nodes has eight million. */
  values: 10_000_000,
  /** The words, marks and spaces of a YAML file, each of which takes far more memory. */
  yamlTokens: 5_000_000,
  /** The values that all aliases of a YAML file stand for. */
  aliasedValues: 2_000_000,
  /** The flows that lists and patterns of nodes may stand for. */
  flows: 1_000_000,
} as const;

/** A parsed file. */
export interface Source {
  readonly value: unknown;
  /** The offset of the value at `path`, or of its key. For a missing value, that of the nearest one above it. */
  offsetOf(path: ScenarioPath, part: "key" | "value"): number;
}

/** The text cannot be parsed. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly position: Position,
  ) {
    super(message);
  }
}

/** Turns offsets in a text into lines and columns. */
export class LineIndex {
  readonly #starts = [0];

  constructor(text: string) {
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1))
      this.#starts.push(end + 1);
  }

  positionOf(offset: number): Position {
    let low = 0;
    for (let high = this.#starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if ((this.#starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.#starts[low] as number) + 1 };
  }
}

export function errorAt(text: string, offset: number, message: string): SourceError {
  return new SourceError(message, new LineIndex(text.slice(0, offset)).positionOf(offset));
}

export const IS_RESULT = "this is a result, not a scenario; packetloom report shows it";
export const TOO_DEEP = `lists and mappings are nested more than ${SCENARIO_LIMITS.depth} deep`;
export const TOO_LARGE = `the file is larger than the limit of ${SCENARIO_LIMITS.fileBytes / 2 ** 20} MiB`;
