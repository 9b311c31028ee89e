import { ScenarioError, type ScenarioPath } from "../problem.js";
import type { Checker } from "../schema/checker.js";

/** What the files that workloads name hold. A resolved scenario has only their paths. */
export class NamedFiles<Parsed> {
  readonly #bySpec = new WeakMap<object, Parsed>();
  readonly #mostBytes: number;

  constructor(mostBytes: number) {
    this.#mostBytes = mostBytes;
  }

  /** Reads the `file` of `spec`, if the checker reads files, and reports at `path` what is wrong with it. */
  read(
    spec: object,
    file: string,
    parse: (content: Uint8Array, name: string) => Parsed,
    checker: Checker,
    path: ScenarioPath,
  ): void {
    try {
      const parsed = checker.parseFile(file, this.#mostBytes, parse);
      if (parsed) this.#bySpec.set(spec, parsed);
    } catch (error) {
      checker.report(path, (error as Error).message);
    }
  }

  /** Undefined if it has not been read. */
  find(spec: object): Parsed | undefined {
    return this.#bySpec.get(spec);
  }
}

export function unread(file: string): never {
  const message = `the file ${file} has not been read; load the scenario with openScenario, or pass filesIn(folder) along with it`;
  throw new ScenarioError([{ path: ["flows"], message }]);
}
