import { type Warning, WarningLog } from "@packetloom/core";
import { formatProblem, type Problem, type ScenarioPath } from "../problem.js";

/** A warning about one place in a scenario: that of the first case. */
export interface ScenarioWarning extends Problem, Warning {}

/** Gathers warnings about a scenario, and keeps one of each kind. */
export class PlacedWarnings {
  readonly #log = new WarningLog();
  readonly #paths = new Map<string, ScenarioPath>();

  get warnings(): ScenarioWarning[] {
    return this.#log.warnings.map((warning) => ({ path: this.#paths.get(warning.code) ?? [], ...warning }));
  }

  warn(code: string, path: ScenarioPath, message: string): void {
    if (this.#log.keep(code, message)) this.#paths.set(code, path);
  }
}

/** As a result holds it, with the place in its message. */
export function withPlaceInMessage({ code, count, path, message }: ScenarioWarning): Warning {
  return { code, message: formatProblem({ path, message }), count };
}
