import { OptionSet } from "../option-set.js";
import { checkNumber, checkPositive } from "../options.js";
import type { RandomStream } from "./random-stream.js";
import { RandomVariable } from "./random-variable.js";

const UNBOUNDED = Number.POSITIVE_INFINITY;
const MOST_REDRAWS = 1_000_000;

/** Warns of parameters that the distribution does not have, and returns them all. */
function checked<Options>(owner: string, names: string, options: Options, isSubclass: boolean): Options {
  const kinds = Object.fromEntries(names.split(" ").map((name) => [name, "other" as const]));
  new OptionSet<object>(owner, kinds).check(options as object, undefined, isSubclass);
  return options;
}

function checkBound(bound: number | undefined): number {
  return bound === undefined ? UNBOUNDED : checkPositive("bound", bound);
}

/** Draws again until the value is within `bound` of zero. */
function within(bound: number, draw: () => number): number {
  for (let tries = 0; tries < MOST_REDRAWS; tries++) {
    const value = draw();
    if (Math.abs(value) <= bound) return value;
  }
  throw new RangeError(`a million draws in a row were past the bound of ${bound}; raise it`);
}

/** Marsaglia's polar method: two independent standard normal values. */
function normalPair(stream: RandomStream): [number, number] {
  for (;;) {
    const x = 2 * stream.next() - 1;
    const y = 2 * stream.next() - 1;
    const square = x * x + y * y;
    if (square > 0 && square <= 1) {
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      return [x * scale, y * scale];
    }
  }
}

/** Always the same value. It draws nothing from the stream. */
export class ConstantRandomVariable extends RandomVariable {
  readonly value: number;

  constructor(input: { readonly value: number }) {
    super();
    const { value } = checked(
      "ConstantRandomVariable",
      "value",
      input,
      new.target !== ConstantRandomVariable,
    );
    this.value = checkNumber("value", value);
  }

  override sample(): number {
    return this.value;
  }
}

/** Uniform from `min` (0) up to `max` (1). Its whole numbers include `max`. */
export class UniformRandomVariable extends RandomVariable {
  readonly min: number;
  readonly max: number;

  constructor(input: { readonly min?: number; readonly max?: number } = {}) {
    super();
    const { min = 0, max = 1 } = checked(
      "UniformRandomVariable",
      "min max",
      input,
      new.target !== UniformRandomVariable,
    );
    this.min = checkNumber("min", min);
    this.max = checkNumber("max", max, min);
  }

  override sample(stream: RandomStream): number {
    return this.min + stream.next() * (this.max - this.min);
  }

  override sampleInteger(stream: RandomStream): number {
    return Math.floor(this.min + stream.next() * (this.max + 1 - this.min));
  }
}

/** Exponential with the given `mean`. A value above `bound` is drawn again, which lowers the mean. */
export class ExponentialRandomVariable extends RandomVariable {
  readonly mean: number;
  readonly bound: number;

  constructor(input: { readonly mean: number; readonly bound?: number | undefined }) {
    super();
    const { mean, bound } = checked(
      "ExponentialRandomVariable",
      "mean bound",
      input,
      new.target !== ExponentialRandomVariable,
    );
    this.mean = checkPositive("mean", mean);
    this.bound = checkBound(bound);
  }

  override sample(stream: RandomStream): number {
    return within(this.bound, () => -this.mean * Math.log(stream.next()));
  }
}

/** Normal with `mean` (0) and `variance` (1). A value further than `bound` from the mean is drawn again. */
export class NormalRandomVariable extends RandomVariable {
  readonly mean: number;
  readonly variance: number;
  readonly bound: number;
  /** The unused half of the last pair, for each stream. */
  readonly #spares = new WeakMap<RandomStream, number>();

  constructor(
    options: { readonly mean?: number; readonly variance?: number; readonly bound?: number | undefined } = {},
  ) {
    super();
    checked("NormalRandomVariable", "mean variance bound", options, new.target !== NormalRandomVariable);
    this.mean = checkNumber("mean", options.mean ?? 0);
    this.variance = checkNumber("variance", options.variance ?? 1, 0);
    this.bound = checkBound(options.bound);
  }

  override sample(stream: RandomStream): number {
    return this.mean + within(this.bound, () => this.#standard(stream) * Math.sqrt(this.variance));
  }

  #standard(stream: RandomStream): number {
    const spare = this.#spares.get(stream);
    if (spare !== undefined) {
      this.#spares.delete(stream);
      return spare;
    }
    const [first, second] = normalPair(stream);
    this.#spares.set(stream, second);
    return first;
  }
}

/** A value whose logarithm is normal, with mean `mu` (0) and standard deviation `sigma` (1). */
export class LogNormalRandomVariable extends RandomVariable {
  readonly mu: number;
  readonly sigma: number;

  constructor(input: { readonly mu?: number; readonly sigma?: number } = {}) {
    super();
    const { mu = 0, sigma = 1 } = checked(
      "LogNormalRandomVariable",
      "mu sigma",
      input,
      new.target !== LogNormalRandomVariable,
    );
    this.mu = checkNumber("mu", mu);
    this.sigma = checkNumber("sigma", sigma, 0);
  }

  override sample(stream: RandomStream): number {
    return Math.exp(this.mu + this.sigma * normalPair(stream)[0]);
  }
}

/** Options of the Pareto and Weibull distributions. */
export interface ScaleAndShape {
  /** In the unit of the values. For Pareto it is the least value. */
  readonly scale: number;
  readonly shape: number;
  /** A value above this is drawn again. */
  readonly bound?: number | undefined;
}

/** Pareto: P(X > x) = (scale / x)^shape. */
export class ParetoRandomVariable extends RandomVariable {
  readonly scale: number;
  readonly shape: number;
  readonly bound: number;

  constructor(input: ScaleAndShape) {
    super();
    const { scale, shape, bound } = checked(
      "ParetoRandomVariable",
      "scale shape bound",
      input,
      new.target !== ParetoRandomVariable,
    );
    this.scale = checkPositive("scale", scale);
    this.shape = checkPositive("shape", shape);
    this.bound = checkBound(bound);
    if (this.bound <= scale) throw new RangeError(`bound must be above the scale, ${scale}, not ${bound}`);
  }

  override sample(stream: RandomStream): number {
    return within(this.bound, () => this.scale / stream.next() ** (1 / this.shape));
  }
}

/** Weibull: P(X > x) = exp(−(x / scale)^shape). */
export class WeibullRandomVariable extends RandomVariable {
  readonly scale: number;
  readonly shape: number;
  readonly bound: number;

  constructor(input: ScaleAndShape) {
    super();
    const { scale, shape, bound } = checked(
      "WeibullRandomVariable",
      "scale shape bound",
      input,
      new.target !== WeibullRandomVariable,
    );
    this.scale = checkPositive("scale", scale);
    this.shape = checkPositive("shape", shape);
    this.bound = checkBound(bound);
  }

  override sample(stream: RandomStream): number {
    return within(this.bound, () => this.scale * (-Math.log(stream.next())) ** (1 / this.shape));
  }
}
