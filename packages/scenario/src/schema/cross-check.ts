import { parseTime, Simulator } from "@packetloom/core";
import { MOST_INTERVALS } from "@packetloom/flow-monitor";
import type { Checker } from "./checker.js";
import { checkFlow } from "./flow-checks.js";
import { checkHosts } from "./host-checks.js";
import { checkLinks } from "./link-checks.js";

/**
 * Reports the problems that show only when several parts of a scenario are looked at together.
 * @param flowOrigins For each flow, the position of its entry in the file.
 */
export function crossCheck(checker: Checker, flowOrigins: readonly number[]): void {
  const { scenario } = checker;
  const { seed, run, rng } = scenario;
  try {
    new Simulator({ seed, run, rng });
  } catch (error) {
    checker.report(["seed"], (error as Error).message);
  }
  for (const [at, name] of scenario.bridges.entries()) checker.checkNode(name, ["bridges", at]);
  const { interval, mostIntervals } = scenario.monitor;
  if (
    interval !== undefined &&
    mostIntervals === undefined &&
    parseTime(scenario.stop) / parseTime(interval) >= MOST_INTERVALS
  )
    checker.report(
      ["monitor", "interval"],
      `${interval} is too short for a run of ${scenario.stop}; a series has under ${MOST_INTERVALS} intervals`,
    );
  for (const [position, routing] of scenario.routing.entries()) {
    for (const [index, name] of (routing.at ?? []).entries())
      checker.checkHost(name, ["routing", position, "at", index]);
    checker.checkModel("routingProtocols", routing.type, routing, ["routing", position]);
  }
  checkLinks(checker);
  checkHosts(checker);
  for (const [at, flow] of scenario.flows.entries())
    checkFlow(checker, flow, ["flows", flowOrigins[at] as number]);
}
