import { parseDataRate } from "@packetloom/core";
import { ownKeysOf } from "../catalogue/wired/point-to-point.js";
import { NodeFinder } from "../expand/name-patterns.js";
import type { ScenarioPath } from "../problem.js";
import type { Scenario } from "../scenario.js";
import type { Checker } from "../schema/checker.js";
import type { Names } from "./spec.js";

const MOST_NAMES_SHOWN = 3;

export function membersOf(names: Names, { nodes, bridges }: Scenario): string[] {
  return new NodeFinder(nodes, bridges).find(names);
}

/** The nodes that some names stand for; undefined if a problem was reported. */
export function checkMembers(names: Names, checker: Checker, path: ScenarioPath): string[] | undefined {
  try {
    const members = membersOf(names, checker.scenario);
    return members.filter((name) => !checker.checkHost(name, path)).length === 0 ? members : undefined;
  } catch (error) {
    checker.report(path, (error as Error).message);
    return undefined;
  }
}

/** Such as `a, b, c and 5 more`. */
export function shortList(names: Names): string {
  const all = [names].flat();
  const more = all.length - MOST_NAMES_SHOWN;
  return all.slice(0, MOST_NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** The sum of the rates of the members' first links, in bits per second. Those that the scenario does not state count as 0. */
export function statedRateOf(members: readonly string[], { links }: Scenario): number {
  const waiting = new Set(members);
  let total = 0;
  for (const link of links) {
    for (const name of link.type === "tunnel" ? [] : link.between) {
      const rate = waiting.delete(name) && (ownKeysOf(link, name)?.rate ?? ("rate" in link && link.rate));
      if (rate) total += parseDataRate(rate);
    }
  }
  return total;
}
