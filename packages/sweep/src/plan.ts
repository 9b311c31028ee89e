import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Warning } from "@packetloom/core";
import { foreseeWarnings, type ReadFile, resolveScenario, ScenarioError } from "@packetloom/scenario";
import { filesIn, loadPlugins } from "@packetloom/scenario/node";
import { SweepError, type SweepOptions, type SweepParameters, type SweepRun } from "./types.js";
import { varyScenario } from "./vary.js";

/** The most runs that a sweep may have. */
const MOST_SWEEP_RUNS = 1_000_000;

/** What is run: a scenario's data, or the URL of a program. */
export type Subject =
  { readonly scenario: object; readonly pluginFolder: string } | { readonly program: string };

/** A sweep, checked. */
export interface Plan {
  readonly subject: Subject;
  /** Equal for subjects that give the same results. */
  readonly fingerprint: string;
  readonly parameterNames: readonly string[];
  readonly runs: readonly SweepRun[];
  /** One of each kind that can be given before any run. */
  readonly foreseen: readonly Warning[];
}

export function digest(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** JSON that does not depend on the order of keys. */
export function canonical(value: unknown): string {
  const sorted = (part: object): object =>
    Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(value, (_, part) =>
    typeof part === "object" && part !== null && !Array.isArray(part) ? sorted(part) : part,
  );
}

/** Such as `links[1].rate=5Mbps, tcp.sack=false`. */
export function describeParameters(parameters: SweepParameters): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}

function combinationsOf({ vary = {}, runs = 1 }: SweepOptions): SweepParameters[] {
  if (!Number.isInteger(runs) || runs < 1)
    throw new SweepError(`runs must be a whole number of at least 1, not ${runs}`);
  const total = Object.values(vary).reduce((product, values) => product * values.length, runs);
  if (total > MOST_SWEEP_RUNS)
    throw new SweepError(`this would be ${total} runs, and the limit is ${MOST_SWEEP_RUNS}`);
  let combinations: SweepParameters[] = [{}];
  for (const [name, values] of Object.entries(vary)) {
    if (values.length === 0) throw new SweepError(`cannot vary ${name}: it has no values`);
    if (new Set(values).size < values.length)
      throw new SweepError(`cannot vary ${name}: a value is listed twice`);
    combinations = combinations.flatMap((others) => values.map((value) => ({ ...others, [name]: value })));
  }
  return combinations;
}

/** Checks every combination, so that no sweep fails on a typing error hours in. */
async function checkScenario(
  scenario: object,
  folder: string,
  combinations: readonly SweepParameters[],
): Promise<{ firstRun: number; foreseen: Warning[]; files: string[] }> {
  const foreseen = new Map<string, Warning>();
  const files = new Map<string, string>();
  const written = JSON.stringify(scenario);
  const readFile: ReadFile = (path, mostBytes) => {
    const content = filesIn(folder)(path, mostBytes);
    // Not the files that a parameter names, or one more value would disown the folder.
    if (content && !files.has(path) && written.includes(JSON.stringify(path)))
      files.set(path, digest(content));
    return content;
  };
  await loadPlugins(scenario, folder);
  let firstRun = 1;
  for (const parameters of combinations) {
    try {
      const data = varyScenario(scenario, parameters);
      const resolved = resolveScenario(data, await loadPlugins(data, folder), readFile);
      if (resolved.hosts.length > 0)
        throw new SweepError(
          "a scenario with hosts cannot be swept, since its runs would share the real devices",
        );
      firstRun = resolved.run;
      const values = describeParameters(parameters);
      for (const warning of foreseeWarnings(resolved)) {
        const { code, count } = warning;
        if (!foreseen.has(code))
          foreseen.set(code, {
            code,
            count,
            message: `${values && `with ${values}: `}${warning.message}`,
          });
      }
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      throw new SweepError(`with ${describeParameters(parameters) || "nothing varied"}: ${error.message}`);
    }
  }
  return { firstRun, foreseen: [...foreseen.values()], files: [...files.values()].sort() };
}

function programAt(place: string | URL): Pick<Plan, "subject" | "fingerprint"> {
  try {
    const path = String(place).startsWith("file:") ? fileURLToPath(place) : String(place);
    return { subject: { program: pathToFileURL(path).href }, fingerprint: digest(readFileSync(path)) };
  } catch (error) {
    throw new SweepError(`cannot read the program: ${(error as Error).message}`);
  }
}

export async function makePlan(options: SweepOptions): Promise<Plan> {
  const pluginFolder = resolve(options.pluginFolder ?? ".");
  const { scenario, program, vary = {}, runs = 1 } = options;
  if ((scenario === undefined) === (program === undefined))
    throw new SweepError("a sweep needs either a scenario or a program");
  const combinations = combinationsOf(options);
  const { firstRun, foreseen, files } = scenario
    ? await checkScenario(scenario, pluginFolder, combinations)
    : { firstRun: 1, foreseen: [], files: [] };
  return {
    // The data as written, and not as resolved, so that a later version's new defaults do not disown a folder.
    ...(scenario
      ? { subject: { scenario, pluginFolder }, fingerprint: digest(canonical(scenario) + files.join("")) }
      : programAt(program as string | URL)),
    parameterNames: Object.keys(vary),
    foreseen,
    runs: combinations.flatMap((parameters) =>
      Array.from({ length: runs }, (_, at) => ({ parameters, run: firstRun + at })),
    ),
  };
}
