import type { Plugin } from "./plugin/plugin.js";
import { type Problem, ScenarioError } from "./problem.js";
import type { ReadFile } from "./read-file.js";
import { resolveWithOrigins } from "./resolve.js";
import type { Scenario } from "./scenario.js";
import type { Finding } from "./schema/explain.js";
import { decode } from "./source/decode.js";
import { NotJsonError, parseJson } from "./source/json-source.js";
import { errorAt, IS_RESULT, LineIndex, type Source, SourceError } from "./source/source.js";
import { parseYaml } from "./source/yaml-source.js";

/** A scenario, and the way back to its file. */
export interface ScenarioDocument {
  readonly scenario: Scenario;
  /** What the file says, with no defaults filled in and no topology generated. */
  readonly data: object;
  /** The plug-ins that it was read with, for `Simulation`. */
  readonly plugins: readonly Plugin[];
  /** What read the files that it names, for `resolveScenario`. */
  readonly readFile?: ReadFile | undefined;
  /** The paths of those files, if it was loaded from a folder. */
  readonly namedFiles?: readonly string[] | undefined;
  /** Adds the file, line and column to a problem, such as a warning of a `Simulation`. */
  locate(problem: Problem): Problem;
}

function parseSource(text: string, file: string): Source {
  if (/^\s*(<\?xml[^>]*>\s*)?<FlowMonitor|^\s*\{\s*"format":\s*"packetloom-result"/.test(text.slice(0, 200)))
    throw errorAt(text, 0, IS_RESULT);
  const isNamedJson = /\.json$/i.test(file);
  if (isNamedJson || /^\s*[{[]/.test(text)) {
    try {
      return parseJson(text);
    } catch (error) {
      // YAML's flow style begins like JSON.
      if (!(error instanceof NotJsonError) || isNamedJson) throw error;
    }
  }
  return parseYaml(text);
}

function readSource(content: string | Uint8Array, file: string): [text: string, source: Source] {
  try {
    const text = decode(content);
    return [text, parseSource(text, file)];
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new ScenarioError([{ file, position: error.position, path: [], message: error.message }]);
  }
}

/** A file that is read, and not yet checked. */
export class UncheckedScenario {
  readonly #file: string;
  readonly #text: string;
  readonly #source: Source;
  #lines: LineIndex | undefined;

  constructor(content: string | Uint8Array, file: string) {
    this.#file = file;
    [this.#text, this.#source] = readSource(content, file);
  }

  get data(): unknown {
    return this.#source.value;
  }

  readonly locate = ({ path, message, isAboutKey }: Finding): Problem => {
    this.#lines ??= new LineIndex(this.#text);
    return {
      file: this.#file,
      position: this.#lines.positionOf(this.#source.offsetOf(path, isAboutKey ? "key" : "value")),
      path,
      message,
    };
  };

  /** Throws an error again, with lines and columns if it is about the scenario. */
  readonly rethrow = (error: unknown): never => {
    throw error instanceof ScenarioError
      ? new ScenarioError(error.problems.map(this.locate), error.problemCount)
      : error;
  };

  check(plugins: readonly Plugin[], readFile?: ReadFile): ScenarioDocument {
    try {
      const { scenario, flowOrigins } = resolveWithOrigins(this.data, plugins, readFile);
      const locate = (problem: Problem): Problem => {
        const [list, position, ...rest] = problem.path;
        const origin = list === "flows" ? flowOrigins[position as number] : undefined;
        return this.locate(origin === undefined ? problem : { ...problem, path: ["flows", origin, ...rest] });
      };
      return { scenario, data: this.data as object, plugins, readFile, locate };
    } catch (error) {
      return this.rethrow(error);
    }
  }
}

/**
 * Reads and checks the content of a scenario file: YAML or JSON, in UTF-8 or UTF-16.
 * Throws a {@link ScenarioError} whose problems name `file`, with line and column.
 */
export function parseScenario(
  content: string | Uint8Array,
  file = "scenario",
  plugins: readonly Plugin[] = [],
): ScenarioDocument {
  return new UncheckedScenario(content, file).check(plugins);
}
