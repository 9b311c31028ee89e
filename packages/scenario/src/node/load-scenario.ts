import { FileError, readFileBounded } from "@packetloom/core/node";
import { parseScenario, type ScenarioDocument } from "../parse.js";
import { ScenarioError } from "../problem.js";
import { SCENARIO_LIMITS, TOO_LARGE } from "../source/source.js";

function read(file: string): Uint8Array {
  try {
    const content = readFileBounded(file, SCENARIO_LIMITS.fileBytes);
    if (content !== undefined) return content;
  } catch (error) {
    throw error instanceof FileError ? new ScenarioError([{ path: [], message: error.message }]) : error;
  }
  throw new ScenarioError([{ file, position: { line: 1, column: 1 }, path: [], message: TOO_LARGE }]);
}

/** Reads and checks a scenario file. Throws a {@link ScenarioError}. */
export function loadScenario(file: string): ScenarioDocument {
  return parseScenario(read(file), file);
}
