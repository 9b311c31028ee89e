import { type Warning, WarningLog } from "@packetloom/core";
import { formatProblem, type Problem, type ScenarioPath } from "../problem.js";

/** Gathers warnings about places in a scenario. */
export class PlacedWarnings {
  readonly #problems: (Problem & { readonly code: string })[] = [];

  /** Every case, in the order of the flows. */
  get problems(): Problem[] {
    return this.#sorted();
  }

  /** One of each kind, with the place of its first case in its message. */
  get warnings(): Warning[] {
    const log = new WarningLog();
    for (const problem of this.#sorted()) log.keep(problem.code, formatProblem(problem));
    return log.warnings;
  }

  /** With a `count`, the message stands for that many cases. */
  warn(code: string, path: ScenarioPath, message: string, count = 1): void {
    const problem = { path, message, code };
    for (let left = count; left > 0; left--) this.#problems.push(problem);
  }

  #sorted(): (Problem & { readonly code: string })[] {
    const place = ({ path: [list, position] }: Problem): number => (list === "flows" ? Number(position) : -1);
    return this.#problems.toSorted((a, b) => place(a) - place(b));
  }
}
