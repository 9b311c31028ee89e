import type { Subject } from "./plan.js";
import type { SweepRun } from "./types.js";

/** The runs that are missing, and where to tell of them. */
export interface Work {
  readonly subject: Subject;
  readonly folder: string;
  readonly runs: readonly SweepRun[];
  readonly signal: AbortSignal | undefined;
  /** To be called once for each run that ends, with the cause if it failed. */
  readonly onEnd: (run: SweepRun, failure?: string) => void;
}
