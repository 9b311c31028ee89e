/// <reference path="./jstat.d.ts" />
import type { Estimate } from "@packetloom/report";
import jStat from "jstat";

/** The mean of independent runs, and its 95% confidence interval by Student's t. Null if there are none. */
export function estimate(values: readonly number[]): Estimate | null {
  const [first] = values;
  if (first === undefined) return null;
  if (values.length === 1) return { mean: first, low: null, high: null };
  // Measured from the first value, equal values give exactly that value, and no spread.
  const offsets = values.map((value) => value - first);
  const mean = first + jStat.mean(offsets);
  const margin =
    (jStat.studentt.inv(0.975, values.length - 1) * jStat.stdev(offsets, true)) / Math.sqrt(values.length);
  return { mean, low: mean - margin, high: mean + margin };
}
