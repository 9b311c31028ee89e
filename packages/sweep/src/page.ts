import { type Estimate, type Measure, sweepToHtml } from "@packetloom/report";
import { ALL_FLOWS, FLOW_METRICS } from "./metrics.js";
import { describeParameters, type Plan } from "./plan.js";
import type { SweepFailure, SweepResult } from "./types.js";

const MOST_FLOWS = 100;
const MOST_FAILURES = 20;

/** One line on a run that failed, with its values and its number. */
export function describeFailure({ parameters, run, message }: SweepFailure): string {
  const values = describeParameters(parameters);
  return `run ${run}${values && ` with ${values}`} failed: ${message}`;
}

export function pageOf(
  name: string,
  { subject, parameterNames }: Plan,
  { means, failures, done, total }: SweepResult,
): string {
  const metrics = [...new Set(means.map(({ metric }) => metric))];
  const flows = new Set([ALL_FLOWS, ...means.map(({ flow }) => flow)]);
  const shownFlows = new Set([...flows].slice(0, MOST_FLOWS + 1));
  const points = new Map<
    string,
    { values: (string | number)[]; flow: string; estimates: (Estimate | null)[] }
  >();
  for (const { parameters, flow, metric, mean, low, high } of means.filter((each) =>
    shownFlows.has(each.flow),
  )) {
    const values = Object.values(parameters).map((value) =>
      typeof value === "boolean" ? String(value) : value,
    );
    const key = JSON.stringify([values, flow]);
    const point = points.get(key) ?? { values, flow, estimates: metrics.map((): Estimate | null => null) };
    point.estimates[metrics.indexOf(metric)] = { mean, low, high };
    points.set(key, point);
  }
  const measures = new Map<string, Measure>(Object.entries(FLOW_METRICS));
  return sweepToHtml({
    name,
    about: `${done - failures.length} of ${total} runs finished.${flows.size > shownFlows.size ? ` The first ${MOST_FLOWS} flows are here, and all are in summary.csv.` : ""}`,
    warnings: failures.slice(0, MOST_FAILURES).map(describeFailure),
    parameters: parameterNames,
    metrics: metrics.map((metric) => measures.get(metric) ?? { title: metric, unit: "number" }),
    points: [...points.values()],
    scenario: "scenario" in subject ? subject.scenario : null,
  });
}
