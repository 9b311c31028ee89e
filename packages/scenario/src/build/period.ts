import {
  ExponentialRandomVariable,
  LogNormalRandomVariable,
  NormalRandomVariable,
  ParetoRandomVariable,
  parseTime,
  type RandomVariable,
  type TimeLike,
  toSeconds,
  UniformRandomVariable,
  WeibullRandomVariable,
} from "@packetloom/core";
import type { PeriodSpec } from "../scenario.js";

function inSeconds(time: string): number {
  return toSeconds(parseTime(time));
}

export function makePeriod(period: PeriodSpec): TimeLike | RandomVariable {
  if (typeof period === "string") return period as TimeLike;
  const bound = "bound" in period && period.bound ? inSeconds(period.bound) : undefined;
  switch (period.distribution) {
    case "uniform":
      return new UniformRandomVariable({ min: inSeconds(period.min), max: inSeconds(period.max) });
    case "exponential":
      return new ExponentialRandomVariable({ mean: inSeconds(period.mean), bound });
    case "normal":
      return new NormalRandomVariable({
        mean: inSeconds(period.mean),
        variance: inSeconds(period.deviation) ** 2,
      });
    case "log-normal":
      return new LogNormalRandomVariable({ mu: Math.log(inSeconds(period.median)), sigma: period.sigma });
    case "pareto":
      return new ParetoRandomVariable({ scale: inSeconds(period.scale), shape: period.shape, bound });
    case "weibull":
      return new WeibullRandomVariable({ scale: inSeconds(period.scale), shape: period.shape, bound });
  }
}
