import { dirname } from "node:path";
import { FileError, readFileBounded } from "@packetloom/core/node";
import { type ScenarioDocument, UncheckedScenario } from "../parse.js";
import type { Plugin } from "../plugin/plugin.js";
import { quote, ScenarioError } from "../problem.js";
import { SCENARIO_LIMITS, TOO_LARGE } from "../source/source.js";
import { checkMemoryForTopology } from "./check-memory.js";
import { filesIn, pathIn } from "./files-in.js";
import { loadPlugins } from "./load-plugins.js";
import { loadWireless } from "./load-wireless.js";

function read(file: string): Uint8Array {
  try {
    const content = readFileBounded(file, SCENARIO_LIMITS.fileBytes);
    if (content !== undefined) return content;
  } catch (error) {
    throw error instanceof FileError ? new ScenarioError([{ path: [], message: error.message }]) : error;
  }
  throw new ScenarioError([{ file, position: { line: 1, column: 1 }, path: [], message: TOO_LARGE }]);
}

function checkIn(folder: string, unchecked: UncheckedScenario, plugins: readonly Plugin[]): ScenarioDocument {
  const named = new Set<string>();
  const readFile = filesIn(folder);
  const document = unchecked.check(plugins, (path, mostBytes) => {
    named.add(pathIn(folder, path));
    return readFile(path, mostBytes);
  });
  return { ...document, readFile, namedFiles: [...named] };
}

/** Reads and checks a scenario file, and runs no code. Throws a {@link ScenarioError}. */
export function loadScenario(file: string): ScenarioDocument {
  return checkIn(dirname(file), new UncheckedScenario(read(file), file), []);
}

/** Like {@link loadScenario}, and also imports, and so runs, the plug-ins that the file names. */
export async function openScenario(file: string): Promise<ScenarioDocument>;
/** The same, with values for the keys at the top that the file leaves out, such as `stop`. */
export async function openScenario(file: string, defaults: object): Promise<ScenarioDocument>;
export async function openScenario(file: string, defaults: object = {}): Promise<ScenarioDocument> {
  const unchecked = new UncheckedScenario(read(file), file);
  const { data } = unchecked;
  if (quote(data) === "a mapping") Object.assign(data as object, { ...defaults, ...(data as object) });
  try {
    checkMemoryForTopology(data);
  } catch (error) {
    unchecked.rethrow(error);
  }
  const plugins = await loadPlugins(unchecked.data, dirname(file)).catch(unchecked.rethrow);
  const check = (): ScenarioDocument => checkIn(dirname(file), unchecked, plugins);
  try {
    return check();
  } catch (error) {
    const isAboutAName = (error as ScenarioError).problems?.some(
      ({ path }) => path.length === 1 || path.at(-1) === "type" || path[0] === "routing",
    );
    if (!isAboutAName) throw error;
    // The advice on a misspelt name should know the wireless ones too, where they are installed.
    await loadWireless().catch(() => {});
    return check();
  }
}
