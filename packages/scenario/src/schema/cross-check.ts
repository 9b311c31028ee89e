import { Simulator } from "@packetloom/core";
import type { Problem } from "../problem.js";
import type { Scenario } from "../scenario.js";
import { Checker } from "./checker.js";
import { checkFlow } from "./flow-checks.js";
import { checkHosts } from "./host-checks.js";
import { checkLinks } from "./link-checks.js";

/** The problems that show only when several parts of a scenario are looked at together. */
export function crossCheck(scenario: Scenario): Problem[] {
  const checker = new Checker(scenario);
  try {
    new Simulator(scenario);
  } catch (error) {
    checker.report(["seed"], (error as Error).message);
  }
  for (const [at, name] of scenario.bridges.entries()) checker.checkNode(name, ["bridges", at]);
  checkLinks(checker);
  checkHosts(checker);
  for (const [at, flow] of scenario.flows.entries()) checkFlow(checker, flow, ["flows", at]);
  return checker.problems;
}
