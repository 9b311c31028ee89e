import { quote, ScenarioError } from "./problem.js";
import type { Scenario } from "./scenario.js";
import { crossCheck } from "./schema/cross-check.js";
import { explain } from "./schema/explain.js";
import { scenarioSchema } from "./schema/scenario-schema.js";

const FIRST_PORT = 5000;

/** Checks a scenario given as plain data, and returns it with defaults filled in. Throws a {@link ScenarioError}. */
export function resolveScenario(data: unknown): Scenario {
  if (quote(data) !== "a mapping") {
    const message = `a scenario is a mapping with the keys stop, nodes, links and flows, but this is ${quote(data)}`;
    throw new ScenarioError([{ path: [], message }]);
  }
  const shaped = scenarioSchema.safeParse(data, { error: () => "" });
  if (!shaped.success) throw new ScenarioError(explain(shaped.error.issues, data));
  const { $schema: _, ...rest } = shaped.data;
  const flows = rest.flows.map((flow, at) => ({ ...flow, port: flow.port ?? FIRST_PORT + at }));
  const scenario = { ...rest, flows };
  const problems = crossCheck(scenario);
  if (problems.length > 0) throw new ScenarioError(problems);
  return scenario;
}
