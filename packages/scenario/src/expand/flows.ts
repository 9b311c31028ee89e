import { Simulator } from "@packetloom/core";
import type { Catalogue } from "../catalogue/catalogue.js";
import { type Problem, ScenarioError } from "../problem.js";
import type { FlowSpec, Scenario } from "../scenario.js";
import type { ShapedFlow } from "../schema/flow-schema.js";
import { SCENARIO_LIMITS } from "../source/source.js";
import { asWorkload } from "../workloads/spec.js";
import { NodeFinder } from "./name-patterns.js";
import { allPairs, pairsInTurn, permutation } from "./pairings.js";
import { resolveSpacing, type Spacing } from "./spacing.js";

const FIRST_PORT = 5000;

/** A scenario's flows one by one. */
export interface ExpandedFlows {
  readonly flows: FlowSpec[];
  /** For each, the position of the entry that it came from. */
  readonly origins: number[];
}

type Setting = Pick<Scenario, "nodes" | "bridges" | "seed" | "run" | "rng">;
type Ends = [from: string, to: string | string[]];

/** Has an error of `work` be about one key of an entry. */
function about<T>(position: number, key: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ScenarioError([{ path: ["flows", position, key], message: error.message }]);
  }
}

function checkCount(count: number): void {
  if (count > SCENARIO_LIMITS.flows)
    throw new RangeError(
      `this makes about ${count} flows, and the limit is ${SCENARIO_LIMITS.flows}; write pattern: pairs or permutation, or name fewer nodes`,
    );
}

class FlowExpander implements ExpandedFlows {
  readonly flows: FlowSpec[] = [];
  readonly origins: number[] = [];
  readonly #setting: Setting;
  readonly #finder: NodeFinder;
  readonly #models: Catalogue;
  readonly #keys = new Map<string, readonly string[]>();
  /** How often each pair of ends has been permuted, so that a second entry gets another permutation. */
  readonly #permutations = new Map<string, number>();

  constructor(setting: Setting, models: Catalogue) {
    this.#models = models;
    this.#setting = setting;
    this.#finder = new NodeFinder(setting.nodes, setting.bridges);
  }

  add(entry: ShapedFlow, position: number): void {
    if (asWorkload(entry)) {
      this.flows.push({ ...entry, port: entry.port ?? FIRST_PORT + this.flows.length } as FlowSpec);
      this.origins.push(position);
      return;
    }
    const { pattern, ...rest } = entry;
    const { hasSpacing, groupOf } = this.#models.get("flows", entry.type);
    const keys = this.#keysOf(entry.type);
    const ownsPattern = keys.includes("pattern");
    const spacing = hasSpacing && about(position, "interval", () => resolveSpacing(entry as Spacing));
    for (const [from, to] of this.#endsOf(
      entry,
      ownsPattern ? undefined : pattern,
      groupOf !== undefined,
      position,
    )) {
      const port = keys.includes("port") && { port: entry.port ?? FIRST_PORT + this.flows.length };
      this.flows.push({ ...(ownsPattern ? entry : rest), ...spacing, from, to, ...port } as FlowSpec);
      this.origins.push(position);
    }
  }

  /** Those that a type of flow has of its own. */
  #keysOf(type: string): readonly string[] {
    const keys = this.#keys.get(type) ?? Object.keys(this.#models.get("flows", type).fields(this.#models));
    this.#keys.set(type, keys);
    return keys;
  }

  #endsOf(
    { type, from, to }: ShapedFlow,
    pattern: ShapedFlow["pattern"],
    isGroup: boolean,
    position: number,
  ): Ends[] {
    const finder = this.#finder;
    const isOne = (end: string | string[]): end is string =>
      typeof end === "string" && !finder.isPattern(end);

    if (!isGroup && isOne(from) && isOne(to)) return [[from, to]];
    const senders = about(position, "from", () => finder.find(from));
    const receivers = about(position, "to", () => finder.find(to));
    return about(position, pattern ? "pattern" : "to", () => {
      const isAllToAll = pattern === undefined || pattern === "all";
      checkCount(this.flows.length + senders.length * (isAllToAll ? receivers.length : 1));
      if (isGroup && !isAllToAll) throw new RangeError(`a ${type} goes to all of its receivers`);
      if (isGroup)
        return senders.map((sender): Ends => [sender, receivers.filter((name) => name !== sender)]);
      const pairs = isAllToAll
        ? allPairs(senders, receivers)
        : pattern === "pairs"
          ? pairsInTurn(senders, receivers)
          : this.#permute(senders, receivers, JSON.stringify([from, to]));
      if (pairs.length === 0) throw new RangeError("names no node but the sender");
      return pairs;
    });
  }

  #permute(senders: readonly string[], receivers: readonly string[], name: string): Ends[] {
    const { seed, run, rng } = this.#setting;
    const repeat = this.#permutations.get(name) ?? 0;
    this.#permutations.set(name, repeat + 1);
    return permutation(
      senders,
      receivers,
      new Simulator({ seed, run, rng }).randomStream(`permutation ${name}#${repeat}`),
    );
  }
}

/** Turns entries with several senders or receivers into one flow for each pair, and numbers the ports. Throws a {@link ScenarioError}. */
export function expandFlows(
  entries: readonly ShapedFlow[],
  setting: Setting,
  models: Catalogue,
): ExpandedFlows {
  const expander = new FlowExpander(setting, models);
  const problems: Problem[] = [];
  for (const [position, entry] of entries.entries()) {
    try {
      expander.add(entry, position);
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new ScenarioError(problems);
  return expander;
}
