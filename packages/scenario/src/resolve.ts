import { catalogueWith, checkLoaded } from "./catalogue/assemble.js";
import type { Catalogue } from "./catalogue/catalogue.js";
import { expandFlows } from "./expand/flows.js";
import { NodeFinder } from "./expand/name-patterns.js";
import type { Plugin } from "./plugin/plugin.js";
import { quote, ScenarioError } from "./problem.js";
import type { ReadFile } from "./read-file.js";
import type { LinkSpec, Scenario } from "./scenario.js";
import { Checker } from "./schema/checker.js";
import { crossCheck } from "./schema/cross-check.js";
import { explain, type Finding } from "./schema/explain.js";
import type { ShapedLink } from "./schema/link-schema.js";
import { type ShapedScenario, scenarioSchema } from "./schema/scenario-schema.js";
import { respelt } from "./schema/spelling.js";
import { usesTopologyFile } from "./schema/topology-schema.js";
import { IS_RESULT } from "./source/source.js";
import { generate } from "./topology/generate.js";
import { DEFAULT_MSS } from "./traffic.js";

/** A scenario, and for each of its flows the position of the entry that it came from. */
export interface Resolution {
  readonly scenario: Scenario;
  readonly flowOrigins: readonly number[];
}

type Schema = ReturnType<typeof scenarioSchema>;

const SCHEMAS = { withFiles: new WeakMap<Catalogue, Schema>(), without: new WeakMap<Catalogue, Schema>() };

function schemaOf(models: Catalogue, withFiles: boolean): Schema {
  const known = withFiles ? SCHEMAS.withFiles : SCHEMAS.without;
  const schema = known.get(models) ?? scenarioSchema(models, withFiles);
  known.set(models, schema);
  return schema;
}

/** Every problem in a scenario with more values than this could fill the memory, so only the first is looked for. */
const MOST_CHECKED_WHOLLY = 1_000_000;

function hasMoreValuesThan(data: unknown, most: number): boolean {
  const waiting = [data];
  for (const value of waiting) {
    if (typeof value !== "object" || value === null) continue;
    for (const inner of Object.values(value)) if (waiting.push(inner) > most) return true;
  }
  return false;
}

/** Other spellings are looked for only where a value does not fit. Each pass can uncover more, inside what it has named. */
function checkShape(data: unknown, models: Catalogue): ShapedScenario {
  const quietly = { error: (): string => "" };
  const first = schemaOf(models, usesTopologyFile(data as object)).safeParse(data, {
    ...quietly,
    abortEarly: true,
  } as typeof quietly);
  if (first.success) return first.data;
  const isSpelling = ({ meant }: Finding): boolean => meant !== undefined;
  let findings = explain(first.error.issues, data);
  if (findings.some(isSpelling) || !hasMoreValuesThan(data, MOST_CHECKED_WHOLLY))
    findings = explain(schemaOf(models, true).safeParse(data, quietly).error?.issues ?? [], data);
  if (!findings.some(isSpelling)) throw new ScenarioError(findings);
  return checkShape(respelt(data, findings.filter(isSpelling)), models);
}

function resolveLink(link: ShapedLink, position: number, finder: NodeFinder, models: Catalogue): LinkSpec {
  link.between = finder.expand(link.between, ["links", position, "between"]);
  models.get("links", link.type).complete?.(link as never);
  const { loss: rate, between } = link;
  if (typeof rate === "number")
    link.loss = between.map((at) => ({ at, model: "rate", rate, unit: "packet" }));
  return link as LinkSpec;
}

function checkKind(data: unknown, plugins: readonly Plugin[]): void {
  const refuse = (message: string, ...path: string[]): never => {
    throw new ScenarioError([{ path, message }]);
  };
  if (quote(data) !== "a mapping")
    refuse(`a scenario is a mapping with the keys stop, nodes, links and flows, but this is ${quote(data)}`);
  const { format, plugins: named } = data as { format?: unknown; plugins?: unknown };
  if (format === "packetloom-result") refuse(IS_RESULT);
  if (format === "packetloom-sweep")
    refuse("this is the record of a sweep, not a scenario; open report.html beside it");
  if (Array.isArray(named) && named.length > plugins.length)
    refuse("these are not loaded; read the file with openScenario, or pass the plug-ins in", "plugins");
}

export function resolveWithOrigins(
  data: unknown,
  plugins: readonly Plugin[],
  readFile?: ReadFile,
): Resolution {
  checkKind(data, plugins);
  checkLoaded(data);
  const models = catalogueWith(plugins);
  const { $schema: _, topology, ...rest } = checkShape(data, models);
  if (!topology && !rest.nodes)
    throw new ScenarioError([{ path: ["nodes"], message: "is missing; list them, or give a topology" }]);
  const generated = generate(topology, readFile);
  const nodes = [...(rest.nodes ?? []), ...generated.nodes];
  const { flows, origins } = expandFlows(rest.flows, { ...rest, nodes }, models);
  const finder = new NodeFinder(nodes, []);
  const tcp = rest.ip === "dual" ? rest.tcp : { ...rest.tcp, mss: rest.tcp.mss ?? DEFAULT_MSS[rest.ip] };
  const scenario = {
    ...rest,
    nodes,
    links: [...rest.links, ...generated.links].map((link, at) => resolveLink(link, at, finder, models)),
    flows,
    tcp,
  };
  generated.annotate?.(scenario);
  const checker = new Checker(scenario, models, readFile);
  for (const [at, { node }] of (rest.coordinates ?? []).entries())
    checker.checkNode(node, ["coordinates", at, "node"]);
  for (const section of models.sections) section.resolve(checker);
  crossCheck(checker, origins);
  if (checker.problems.length > 0) throw new ScenarioError(checker.problems);
  return { scenario, flowOrigins: origins };
}

/**
 * Checks a scenario given as plain data, which may use the models of `plugins`, and returns it with defaults
 * filled in and short forms written out. Throws a {@link ScenarioError}.
 */
export function resolveScenario(data: unknown, plugins?: readonly Plugin[]): Scenario;
/** The same, for a scenario that names other files. `filesIn`, from the `/node` export, reads them from a folder. */
export function resolveScenario(
  data: unknown,
  plugins: readonly Plugin[],
  readFile: ReadFile | undefined,
): Scenario;
export function resolveScenario(
  data: unknown,
  plugins: readonly Plugin[] = [],
  readFile?: ReadFile,
): Scenario {
  return resolveWithOrigins(data, plugins, readFile).scenario;
}
