import { parseTime, Simulator } from "@packetloom/core";
import { MOST_INTERVALS } from "@packetloom/flow-monitor";
import type { Problem } from "../problem.js";
import type { Scenario } from "../scenario.js";
import { Checker } from "./checker.js";
import { checkFlow } from "./flow-checks.js";
import { checkHosts } from "./host-checks.js";
import { checkLinks } from "./link-checks.js";

/**
 * The problems that show only when several parts of a scenario are looked at together.
 * @param flowOrigins For each flow, the position of its entry in the file.
 */
export function crossCheck(scenario: Scenario, flowOrigins: readonly number[]): Problem[] {
  const checker = new Checker(scenario);
  const { seed, run, rng } = scenario;
  try {
    new Simulator({ seed, run, rng });
  } catch (error) {
    checker.report(["seed"], (error as Error).message);
  }
  for (const [at, name] of scenario.bridges.entries()) checker.checkNode(name, ["bridges", at]);
  const { interval } = scenario.monitor;
  if (interval !== undefined && parseTime(scenario.stop) / parseTime(interval) >= MOST_INTERVALS)
    checker.report(
      ["monitor", "interval"],
      `${interval} is too short for a run of ${scenario.stop}; a series has under ${MOST_INTERVALS} intervals`,
    );
  for (const [position, { at = [] }] of scenario.routing.entries())
    for (const [index, name] of at.entries()) checker.checkHost(name, ["routing", position, "at", index]);
  checkLinks(checker);
  checkHosts(checker);
  for (const [at, flow] of scenario.flows.entries())
    checkFlow(checker, flow, ["flows", flowOrigins[at] as number]);
  return checker.problems;
}
