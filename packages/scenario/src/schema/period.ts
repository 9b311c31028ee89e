import { parseTime } from "@packetloom/core";
import * as z from "zod";
import type { ScenarioPath } from "../problem.js";
import type { PeriodSpec } from "../scenario.js";
import type { Checker } from "./checker.js";
import { mapping, positive, positiveTime, time } from "./fields.js";

const bound = positiveTime.optional().describe("A longer time is drawn again");

/** A distribution of times. */
export const distribution = z
  .discriminatedUnion("distribution", [
    mapping({ distribution: z.literal("uniform"), min: time, max: positiveTime }),
    mapping({ distribution: z.literal("exponential"), mean: positiveTime, bound }),
    mapping({ distribution: z.literal("normal"), mean: positiveTime, deviation: time }),
    mapping({ distribution: z.literal("log-normal"), median: positiveTime, sigma: positive }),
    mapping({ distribution: z.enum(["pareto", "weibull"]), scale: positiveTime, shape: positive, bound }),
  ])
  .meta({ id: "distribution" });

export function checkPeriod(checker: Checker, period: PeriodSpec | undefined, path: ScenarioPath): void {
  if (typeof period !== "object") return;
  if (period.distribution === "uniform" && parseTime(period.min) > parseTime(period.max))
    checker.report([...path, "min"], `${period.min} is above max, ${period.max}`);
  if (period.distribution === "pareto" && period.bound && parseTime(period.bound) <= parseTime(period.scale))
    checker.report([...path, "bound"], `must be above the scale, ${period.scale}`);
}
