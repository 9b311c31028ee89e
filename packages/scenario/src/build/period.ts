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

/** The distributions of a {@link PeriodSpec}, for any kind of quantity. */
export type DistributionSpec<Quantity> =
  | { distribution: "uniform"; min: Quantity; max: Quantity }
  | { distribution: "exponential"; mean: Quantity; bound?: Quantity | undefined }
  | { distribution: "normal"; mean: Quantity; deviation: Quantity }
  | { distribution: "log-normal"; median: Quantity; sigma: number }
  | { distribution: "pareto" | "weibull"; scale: Quantity; shape: number; bound?: Quantity | undefined };

function inSeconds(time: string): number {
  return toSeconds(parseTime(time));
}

/** @param read Gives one of its quantities in the unit of the draws. */
export function makeDistribution<Quantity>(
  spec: DistributionSpec<Quantity>,
  read: (quantity: Quantity) => number,
): RandomVariable {
  const bound = "bound" in spec && spec.bound ? read(spec.bound) : undefined;
  switch (spec.distribution) {
    case "uniform":
      return new UniformRandomVariable({ min: read(spec.min), max: read(spec.max) });
    case "exponential":
      return new ExponentialRandomVariable({ mean: read(spec.mean), bound });
    case "normal":
      return new NormalRandomVariable({
        mean: read(spec.mean),
        variance: read(spec.deviation) ** 2,
      });
    case "log-normal":
      return new LogNormalRandomVariable({ mu: Math.log(read(spec.median)), sigma: spec.sigma });
    case "pareto":
      return new ParetoRandomVariable({ scale: read(spec.scale), shape: spec.shape, bound });
    case "weibull":
      return new WeibullRandomVariable({ scale: read(spec.scale), shape: spec.shape, bound });
  }
}

export function makePeriod(period: PeriodSpec): TimeLike | RandomVariable {
  return typeof period === "string" ? (period as TimeLike) : makeDistribution(period, inSeconds);
}
