import { OptionSet } from "../option-set.js";
import { checkNumber } from "../options.js";
import type { RandomStream } from "./random-stream.js";
import { RandomVariable } from "./random-variable.js";

type Point = readonly [value: number, cumulativeProbability: number];

/** Options of {@link EmpiricalRandomVariable}. */
export interface EmpiricalOptions {
  /** Points of the distribution function. Neither values nor probabilities fall, and the last probability is 1. */
  readonly cdf: readonly (readonly [value: number, cumulativeProbability: number])[];
  /** Whether values between two points occur, evenly spread. Default false: only the points' values do. */
  readonly interpolate?: boolean;
}

const OPTIONS = new OptionSet<EmpiricalOptions>("EmpiricalRandomVariable", {
  cdf: "other",
  interpolate: "other",
});

/** A distribution given by points of its cumulative distribution function. */
export class EmpiricalRandomVariable extends RandomVariable {
  readonly #points: readonly Point[];
  readonly #interpolate: boolean;

  constructor(input: EmpiricalOptions) {
    super();
    OPTIONS.check(input, undefined, new.target !== EmpiricalRandomVariable);
    const { cdf, interpolate = false } = input;
    this.#points = cdf.map(
      ([value, probability], at): Point => [
        checkNumber(`the value of cdf[${at}]`, value, cdf[at - 1]?.[0]),
        checkNumber(`the probability of cdf[${at}]`, probability, cdf[at - 1]?.[1] ?? 0, 1),
      ],
    );
    // Probabilities that were summed in floating point may stop just short of 1.
    if ((cdf.at(-1)?.[1] ?? 0) < 1 - 1e-9)
      throw new RangeError("the last point of cdf must have probability 1");
    this.#interpolate = interpolate;
  }

  override sample(stream: RandomStream): number {
    const points = this.#points;
    const draw = stream.next();
    let low = 0;
    for (let high = points.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if ((points[middle] as Point)[1] < draw) low = middle + 1;
      else high = middle;
    }
    const [value, probability] = points[low] as Point;
    const previous = points[low - 1];
    if (!this.#interpolate || previous === undefined || draw > probability) return value;
    return previous[0] + ((value - previous[0]) / (probability - previous[1])) * (draw - previous[1]);
  }
}
