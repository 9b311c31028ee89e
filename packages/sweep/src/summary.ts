import type { Estimate } from "@packetloom/report";
import { estimate } from "./estimate.js";
import { type SizeClass, samplesOf, TOTALS } from "./metrics.js";
import type { SavedRun } from "./run-file.js";
import type { SweepParameters } from "./types.js";

/** One metric of one flow, over the runs of one combination. */
export interface SummaryRow {
  readonly parameters: SweepParameters;
  readonly flow: string;
  readonly metric: string;
  /** How many runs had the metric, how many were to have it, and how many of those left no result. */
  readonly runs: number;
  readonly totalRuns: number;
  readonly missingRuns: number;
  /** Whether the flow is a transfer of a stated size, which is meant to finish. */
  readonly isTransfer: boolean;
  readonly sizeClass: SizeClass | undefined;
  /** Null if no run had the metric. */
  readonly estimate: Estimate | null;
}

class FlowSamples {
  readonly values = new Map<string, number[]>();
  /** In how many runs the scenario had the flow. A permutation gives each run other flows. */
  timesSpecified = 0;
  isTransfer = false;
  sizeClass: SizeClass | undefined;
}

class Combination {
  readonly flows = new Map<string, FlowSamples>();
  plannedRuns = 0;
  missingRuns = 0;
}

function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

/** Student's interval knows no bounds, but a share is at most 1, and no more can be lost than was sent. */
function withinRange(found: Estimate, metric: string, { values }: FlowSamples): Estimate {
  const total = TOTALS.get(metric);
  const { mean, low, high } = found;
  if (total === undefined || low === null || high === null) return found;
  const whole = total.atMost === undefined ? undefined : estimate(values.get(total.atMost) ?? [])?.high;
  const most = total.unit === "share" || metric === "fairness" ? 1 : (whole ?? Number.POSITIVE_INFINITY);
  return { mean, low: Math.max(0, low), high: Math.max(mean, Math.min(most, high)) };
}

/** Gathers the metrics of a sweep's runs. */
export class Summary {
  readonly #combinations = new Map<SweepParameters, Combination>();
  /** The metrics that each flow has, or should have, anywhere in the sweep. No combination may leave one out in silence. */
  readonly #expected = new Map<string, Set<string>>();
  /** The classes of sizes that some run has a transfer in. The others are left out. */
  readonly #usedClasses = new Set<string>();
  #hasOwnMetrics = false;

  /** @param saved Undefined for a run that left no result. */
  add(parameters: SweepParameters, saved: SavedRun | undefined): void {
    const combination = entry(this.#combinations, parameters, () => new Combination());
    combination.plannedRuns++;
    if (saved === undefined) combination.missingRuns++;
    else if ("metrics" in saved) this.#hasOwnMetrics = true;
    for (const [flow, { metrics, spec, sizeClass }] of saved ? samplesOf(saved) : []) {
      const samples = entry(combination.flows, flow, () => new FlowSamples());
      const expected = entry(this.#expected, flow, () => new Set<string>());
      samples.sizeClass = sizeClass;
      if (sizeClass && metrics.transfers) this.#usedClasses.add(flow);
      if (spec) samples.timesSpecified++;
      samples.isTransfer ||= spec?.type === "tcp" && spec.bytes > 0;
      if (samples.isTransfer) expected.add("meanCompletionTime");
      for (const [metric, value] of Object.entries(metrics)) {
        const values = entry(samples.values, metric, (): number[] => []);
        if (value === null) continue;
        values.push(value);
        expected.add(metric);
      }
    }
  }

  /** In the order in which the runs were added. */
  rows(): SummaryRow[] {
    const rows: SummaryRow[] = [];
    for (const [parameters, { flows, plannedRuns, missingRuns }] of this.#combinations) {
      for (const [flow, samples] of flows) {
        const expected = this.#expected.get(flow) as Set<string>;
        const { timesSpecified, isTransfer, sizeClass } = samples;
        if (sizeClass && !this.#usedClasses.has(flow)) continue;
        const totalRuns = timesSpecified > 0 ? timesSpecified + missingRuns : plannedRuns;
        for (const metric of new Set([...samples.values.keys(), ...expected])) {
          if (!expected.has(metric)) continue;
          const values = samples.values.get(metric) ?? [];
          const found = estimate(values);
          // A program's own metric may share a name with ours, and not its range.
          const bounded = found && !this.#hasOwnMetrics ? withinRange(found, metric, samples) : found;
          rows.push({
            parameters,
            flow,
            metric,
            runs: values.length,
            totalRuns,
            missingRuns,
            isTransfer,
            sizeClass,
            estimate: bounded,
          });
        }
      }
    }
    return rows;
  }
}
