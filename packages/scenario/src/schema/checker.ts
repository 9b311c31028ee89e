import type { Catalogue } from "../catalogue/catalogue.js";
import type { Kind } from "../catalogue/entries.js";
import { Layout } from "../layout.js";
import { type Problem, quote, type ScenarioPath } from "../problem.js";
import type { ReadFile } from "../read-file.js";
import type { Scenario } from "../scenario.js";
import { likelyMeant } from "./explain.js";

/** Looking for a similar name reads every name, so only the first few problems get that help. */
const MOST_SUGGESTIONS = 20;

/** What the checks that look at several parts of a scenario share. */
export class Checker {
  readonly problems: Problem[] = [];
  readonly scenario: Scenario;
  readonly layout: Layout;
  readonly models: Catalogue;
  readonly bridges: ReadonlySet<string>;
  readonly #nodes = new Map<string, number>();
  readonly #ports = new Map<
    string,
    { readonly owner: ScenarioPath; readonly listener: string | undefined }
  >();
  readonly #reported = new Set<string>();

  readonly #readFile: ReadFile | undefined;
  readonly #parsed = new Map<unknown, Map<string, unknown>>();

  constructor(scenario: Scenario, models: Catalogue, readFile: ReadFile | undefined) {
    this.#readFile = readFile;
    this.models = models;
    this.scenario = scenario;
    this.layout = new Layout(scenario);
    this.bridges = new Set(scenario.bridges);
    for (const [at, name] of scenario.nodes.entries()) {
      const first = this.#nodes.get(name);
      if (first === undefined) this.#nodes.set(name, at);
      else this.report(["nodes", at], `duplicate name: ${quote(name)} is also nodes[${first}]`);
    }
  }

  report(path: ScenarioPath, message: string): void {
    // One entry of a file can stand for many flows, and a link's rate of loss repeats the names of its ends.
    const key = JSON.stringify([path.slice(0, 2), /^unknown node/.test(message) || path, message]);
    if (!this.#reported.has(key)) this.problems.push({ path, message });
    this.#reported.add(key);
  }

  /** Reads a file that the scenario names, once however often it is named; undefined if files are not being read. Throws what `parse` does. */
  parseFile<Parsed>(
    path: string,
    mostBytes: number,
    parse: (content: Uint8Array, name: string) => Parsed,
  ): Parsed | undefined {
    if (this.#readFile === undefined) return undefined;
    const known = this.#parsed.get(parse) ?? new Map<string, unknown>();
    this.#parsed.set(parse, known);
    if (!known.has(path)) {
      const content = this.#readFile(path, mostBytes);
      if (content === undefined)
        throw new RangeError(`${path} is larger than the limit of ${mostBytes / 2 ** 20} MiB`);
      known.set(path, parse(content, path));
    }
    return known.get(path) as Parsed;
  }

  /** Has a model check its own keys. */
  checkModel(kind: Kind, name: string, spec: object, path: ScenarioPath): void {
    this.models.get(kind, name).check?.(spec as never, this, path);
  }

  hasNode(name: string): boolean {
    return this.#nodes.has(name);
  }

  checkNode(name: string, path: ScenarioPath): boolean {
    if (this.#nodes.has(name)) return true;
    const meant =
      this.problems.length < MOST_SUGGESTIONS ? likelyMeant(name, this.scenario.nodes) : undefined;
    const [first] = this.scenario.nodes;
    const advice = `add it to nodes${first ? `, or name one that is there, such as ${quote(first)}` : ""}`;
    this.report(path, `unknown node ${quote(name)}; ${meant ? `did you mean ${quote(meant)}?` : advice}`);
    return false;
  }

  /** A node that runs IP. */
  checkHost(name: string, path: ScenarioPath): boolean {
    if (!this.bridges.has(name)) return this.checkNode(name, path);
    this.report(path, `${quote(name)} is a bridge, and has no address`);
    return false;
  }

  /**
   * @param owner The flow or link that wants the port.
   * @param listener Owners for which this is equal can share the port.
   */
  claimPort(
    protocol: "udp" | "tcp",
    node: string,
    port: number,
    owner: ScenarioPath,
    listener?: string,
  ): void {
    const key = `${protocol} ${port} ${node}`;
    const other = this.#ports.get(key);
    if (other === undefined) this.#ports.set(key, { owner, listener });
    else if (listener === undefined || listener !== other.listener)
      this.report(
        [...owner, "port"],
        `port ${port} at ${quote(node)} is already used by ${other.owner[0]}[${other.owner[1]}]`,
      );
  }
}
