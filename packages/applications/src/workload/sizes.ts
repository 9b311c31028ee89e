import {
  ConstantRandomVariable,
  checkInteger,
  ExponentialRandomVariable,
  LogNormalRandomVariable,
  NormalRandomVariable,
  ParetoRandomVariable,
  type RandomStream,
  RandomVariable,
  UniformRandomVariable,
  WeibullRandomVariable,
} from "@packetloom/core";
import { SizeDistribution } from "./size-distribution.js";
import { LARGEST_SIZE } from "./transfer-log.js";

/** The chance that a draw is above `size`. */
type Tail = (size: number) => number;

/** A size in whole bytes, and 1 at least. */
export function drawSize(sizes: number | RandomVariable, stream: RandomStream): number {
  if (typeof sizes === "number") return sizes;
  return Math.min(Math.max(1, Math.round(sizes.sample(stream))), LARGEST_SIZE);
}

export function checkSizes(sizes: number | RandomVariable): number | RandomVariable {
  return sizes instanceof RandomVariable ? sizes : checkInteger("sizes", sizes, 1, LARGEST_SIZE);
}

/** Of the standard normal distribution: by its series near the middle, and by Laplace's continued fraction in the tail. */
function normalTail(z: number): number {
  if (z < 0) return 1 - normalTail(-z);
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  let value = z;
  if (z < 3) {
    for (let term = z, odd = 3; term > 1e-17; odd += 2) {
      term *= (z * z) / odd;
      value += term;
    }
    return 0.5 - density * value;
  }
  for (let depth = 60; depth > 0; depth--) value = z + depth / value;
  return density / value;
}

/** The tail if every draw outside `least` to `most` is made again. */
function within(tail: Tail, most: number, least = 0): Tail {
  const [above, all] = [most === Number.POSITIVE_INFINITY ? 0 : tail(most), tail(least)];
  return (size) => Math.min(1, Math.max(0, tail(size) - above) / (all - above));
}

function tailOf(sizes: RandomVariable): Tail | undefined {
  // A subclass may draw something else.
  const is = <Type>(type: abstract new (...options: never[]) => Type, value: unknown): value is Type =>
    sizes.constructor === type && value instanceof type;
  if (is(ConstantRandomVariable, sizes)) return (size) => Number(size <= sizes.value);
  if (is(UniformRandomVariable, sizes)) {
    const { min, max } = sizes;
    return (size) => (size <= min ? 1 : Math.max(0, max - size) / (max - min || 1));
  }
  if (is(ExponentialRandomVariable, sizes))
    return within((size) => Math.exp(-size / sizes.mean), sizes.bound);
  if (is(LogNormalRandomVariable, sizes))
    return (size) => normalTail((Math.log(size) - sizes.mu) / (sizes.sigma || Number.MIN_VALUE));
  if (is(NormalRandomVariable, sizes)) {
    const { mean, variance, bound } = sizes;
    const tail: Tail = (size) => normalTail((size - mean) / (Math.sqrt(variance) || Number.MIN_VALUE));
    return within(tail, mean + bound, mean - bound);
  }
  if (is(WeibullRandomVariable, sizes))
    return within((size) => Math.exp(-((size / sizes.scale) ** sizes.shape)), sizes.bound);
  if (!is(ParetoRandomVariable, sizes)) return undefined;
  if (sizes.shape <= 1 && sizes.bound === Number.POSITIVE_INFINITY)
    throw new RangeError(
      `a Pareto distribution with a shape of ${sizes.shape} has no finite mean, and so gives no load; give it a bound, or a shape above 1`,
    );
  return within((size) => Math.min(1, (sizes.scale / size) ** sizes.shape), sizes.bound);
}

/** Where the tail falls by less than this share, it counts as straight. */
const STRAIGHT = 1e-3;
const NEGLIGIBLE_BYTES = 1e-9;

/** Sums, over the whole sizes from `first` to `last`, the chance that a draw is rounded to that size or more. */
function sumOfTail(tail: Tail, first: number, last: number): number {
  const [high, low] = [tail(first - 0.5), tail(last - 0.5)];
  const count = last - first + 1;
  if (count <= 2 || !(high - low > STRAIGHT * high && high * count > NEGLIGIBLE_BYTES))
    return (count * (high + low)) / 2;
  const middle = Math.floor((first + last) / 2);
  return sumOfTail(tail, first, middle) + sumOfTail(tail, middle + 1, last);
}

/**
 * The mean of the sizes that a workload draws from `sizes`, in bytes, with bounds and the rounding to whole bytes
 * counted. Throws a RangeError if it is infinite, or if `sizes` is a random variable of your own.
 */
export function meanTransferSize(sizes: number | RandomVariable): number {
  if (!(sizes instanceof RandomVariable)) return checkSizes(sizes) as number;
  if (sizes instanceof SizeDistribution) return sizes.mean;
  const tail = tailOf(sizes);
  if (tail === undefined)
    throw new RangeError(
      `the mean of a ${sizes.constructor.name} is not known; give it as meanSize, or use a SizeDistribution`,
    );
  const mean = 1 + sumOfTail(tail, 2, LARGEST_SIZE);
  if (Number.isNaN(mean)) throw new RangeError("nearly every draw would be above the bound; raise it");
  return mean;
}
