import { parseTime } from "@packetloom/core";
import * as z from "zod";
import type { DistributionSpec } from "../build/period.js";
import type { ScenarioPath } from "../problem.js";
import type { PeriodSpec } from "../scenario.js";
import type { Checker } from "./checker.js";
import { mapping, positive, positiveTime, time } from "./fields.js";

/**
 * @param amount A quantity that may be zero.
 * @param some One that may not.
 * @param larger What a value above the bound is called.
 */
export function distributionOf<Quantity>(
  amount: z.ZodType<Quantity>,
  some: z.ZodType<Quantity>,
  larger: string,
): z.ZodType<DistributionSpec<Quantity>> {
  const bound = some.optional().describe(`${larger} is drawn again`);
  return z.discriminatedUnion("distribution", [
    mapping({ distribution: z.literal("uniform"), min: amount, max: some }),
    mapping({ distribution: z.literal("exponential"), mean: some, bound }),
    mapping({ distribution: z.literal("normal"), mean: some, deviation: amount }),
    mapping({ distribution: z.literal("log-normal"), median: some, sigma: positive }),
    mapping({ distribution: z.enum(["pareto", "weibull"]), scale: some, shape: positive, bound }),
  ]);
}

/** A distribution of times. */
export const distribution = distributionOf(time, positiveTime, "A longer time").meta({ id: "distribution" });

export function checkDistribution<Quantity>(
  checker: Checker,
  spec: DistributionSpec<Quantity>,
  read: (quantity: Quantity) => number,
  path: ScenarioPath,
): void {
  if (spec.distribution === "uniform" && read(spec.min) > read(spec.max))
    checker.report([...path, "min"], `${spec.min} is above max, ${spec.max}`);
  if (spec.distribution === "pareto" && spec.bound && read(spec.bound) <= read(spec.scale))
    checker.report([...path, "bound"], `must be above the scale, ${spec.scale}`);
}

export function checkPeriod(checker: Checker, period: PeriodSpec | undefined, path: ScenarioPath): void {
  if (typeof period === "object") checkDistribution(checker, period, parseTime, path);
}
