import { type Problem, ScenarioError } from "./problem.js";
import { resolveScenario } from "./resolve.js";
import type { Scenario } from "./scenario.js";
import type { Finding } from "./schema/explain.js";
import { decode } from "./source/decode.js";
import { NotJsonError, parseJson } from "./source/json-source.js";
import { LineIndex, type Source, SourceError } from "./source/source.js";
import { parseYaml } from "./source/yaml-source.js";

/** A scenario, and the way back to its file. */
export interface ScenarioDocument {
  readonly scenario: Scenario;
  /** What the file says, with no defaults filled in and no topology generated. */
  readonly data: object;
  /** Adds the file, line and column to a problem, such as a warning from `buildScenario`. */
  locate(problem: Problem): Problem;
}

function parseSource(text: string, file: string): Source {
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

/**
 * Reads and checks the content of a scenario file: YAML or JSON, in UTF-8 or UTF-16.
 * Throws a {@link ScenarioError} whose problems name `file`, with line and column.
 */
export function parseScenario(content: string | Uint8Array, file = "scenario"): ScenarioDocument {
  const [text, source] = readSource(content, file);
  let lines: LineIndex | undefined;
  const locate = ({ path, message, isAboutKey }: Finding): Problem => {
    lines ??= new LineIndex(text);
    return {
      file,
      position: lines.positionOf(source.offsetOf(path, isAboutKey ? "key" : "value")),
      path,
      message,
    };
  };
  try {
    return { scenario: resolveScenario(source.value), data: source.value as object, locate };
  } catch (error) {
    throw error instanceof ScenarioError
      ? new ScenarioError(error.problems.map(locate), error.problemCount)
      : error;
  }
}
