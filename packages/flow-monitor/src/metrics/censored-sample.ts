/** A figure, and whether the true one may be higher. */
export interface Figure {
  readonly value: number;
  readonly isLowerBound: boolean;
}

/** Values of which some are known only to be at least so large, such as the time of a transfer that has not finished. */
export class CensoredSample {
  /** Both are sorted. */
  readonly #all: Float64Array;
  readonly #exact: Float64Array;

  constructor(exact: readonly number[], atLeast: readonly number[]) {
    this.#exact = Float64Array.from(exact).sort();
    this.#all = atLeast.length === 0 ? this.#exact : Float64Array.from(exact.concat(atLeast)).sort();
  }

  get mean(): Figure | null {
    const { length } = this.#all;
    if (length === 0) return null;
    return {
      value: this.#all.reduce((sum, value) => sum + value) / length,
      isLowerBound: this.#exact.length < length,
    };
  }

  /** By nearest rank. Null if there are so few values that the largest would stand in for it. */
  percentile(percent: number): Figure | null {
    const { length } = this.#all;
    const rank = Math.ceil((percent * length) / 100 - 1e-9);
    if (length === 0 || (rank === length && percent > 50 && percent < 100)) return null;
    const value = this.#all[rank - 1] as number;
    // If the open values were all endless, the rank would fall on this one.
    return { value, isLowerBound: this.#exact[rank - 1] !== value };
  }
}
