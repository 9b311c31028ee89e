import { type Estimate, sweepToHtml } from "@packetloom/report";
import { commandFor } from "./command-line.js";
import { ALL_FLOWS, type SizeClass, TOTALS } from "./metrics.js";
import { describeParameters, type Plan } from "./plan.js";
import type { SummaryRow } from "./summary.js";
import type { SweepFailure, SweepResult } from "./types.js";

const MOST_FLOWS = 100;
const MOST_FAILURES = 20;
const BY_SIZE = ["meanSlowdown", "slowdownP50", "slowdownP99", "meanTransferTime"];

/** One line on a run that failed, with its values and its number. */
export function describeFailure({ parameters, run, message }: SweepFailure): string {
  const values = describeParameters(parameters);
  return `run ${run}${values && ` with ${values}`} failed: ${message}`;
}

interface Point {
  readonly values: (string | number)[];
  readonly flow: string;
  readonly sizeClass: SizeClass | undefined;
  readonly estimates: (Estimate | null)[];
  readonly runs: (readonly [number, number] | null)[];
}

export function pageOf(
  name: string,
  plan: Plan,
  { warnings, failures, done, total }: SweepResult,
  rows: readonly SummaryRow[],
): string {
  const { subject, parameterNames } = plan;
  const metrics = [...new Set(rows.map(({ metric }) => metric))];
  const flows = new Set([ALL_FLOWS, ...rows.map(({ flow }) => flow)]);
  const shownFlows = new Set([...flows].slice(0, MOST_FLOWS + 1));
  const points = new Map<string, Point>();
  for (const { parameters, flow, metric, estimate, runs, totalRuns, sizeClass } of rows) {
    if (!shownFlows.has(flow) && !sizeClass) continue;
    const values = Object.values(parameters).map((value) =>
      typeof value === "boolean" ? String(value) : value,
    );
    const key = JSON.stringify([values, flow]);
    const point = points.get(key) ?? {
      values,
      flow,
      sizeClass,
      estimates: metrics.map(() => null),
      runs: metrics.map(() => null),
    };
    point.estimates[metrics.indexOf(metric)] = estimate;
    point.runs[metrics.indexOf(metric)] = [runs, totalRuns];
    points.set(key, point);
  }
  return sweepToHtml({
    name,
    about: `${done - failures.length} of ${total} runs finished.${flows.size > shownFlows.size ? ` The first ${MOST_FLOWS} flows are here, and all are in summary.csv.` : ""}`,
    warnings: [
      ...warnings.map(({ message }) => message),
      ...failures.slice(0, MOST_FAILURES).map(describeFailure),
    ],
    parameters: parameterNames,
    metrics: metrics.map((metric) => ({
      title: TOTALS.get(metric)?.title ?? metric,
      unit: TOTALS.get(metric)?.unit ?? "number",
    })),
    metricsBySize: metrics.flatMap((metric, at) => (BY_SIZE.includes(metric) ? at : [])),
    points: [...points.values()],
    scenario: "scenario" in subject ? subject.scenario : null,
    command: commandFor(plan),
  });
}
