import type { AssumptionSpec } from "../scenario.js";
import { printable } from "./printable.js";

/** The codes of the warnings about a topology file. */
export const ASSUMPTION_CODES = [
  "topology-default-rate",
  "topology-default-delay",
  "topology-renamed-node",
  "topology-self-loop",
  "topology-parallel-links",
  "topology-zero-length",
  "topology-one-way",
  "topology-directions-joined",
  "topology-unused-value",
  "topology-in-parts",
] as const;

/** Counting stops here, since a `Simulation` lists every case. */
export const MOST_CASES = 1_000_000;

/** Gathers what was assumed about a file: the first case of each kind, and how many there are. */
export class Assumptions {
  readonly #byCode = new Map<string, AssumptionSpec>();
  readonly #placeOf: (offset: number | undefined) => string;

  /** @param placeOf Names a place in the file's text, or with no offset the file. */
  constructor(placeOf: (offset: number | undefined) => string) {
    this.#placeOf = placeOf;
  }

  get list(): AssumptionSpec[] {
    return ASSUMPTION_CODES.flatMap((code) => this.#byCode.get(code) ?? []);
  }

  /** `describe` is called only for the first case, since there can be a million. */
  note(code: (typeof ASSUMPTION_CODES)[number], offset: number | undefined, describe: () => string): void {
    const known = this.#byCode.get(code);
    if (known) known.count = Math.min(known.count + 1, MOST_CASES);
    else
      this.#byCode.set(code, {
        code,
        message: printable(`${this.#placeOf(offset)}: ${describe()}`),
        count: 1,
      });
  }
}
