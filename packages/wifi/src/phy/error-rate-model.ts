import type { WifiRate } from "./rate.js";

/** Says how likely a bit is to be decoded wrongly. A frame survives if all its bits do. */
export abstract class ErrorRateModel {
  readonly #thresholds = new Map<number, WeakMap<WifiRate, number>>();

  /**
   * The chance that an error begins at any one data bit. It must not rise with `snr`.
   * @param snr The signal's power over that of noise and interference, as a plain ratio and not in dB.
   */
  abstract bitErrorRate(rate: WifiRate, snr: number): number;

  /** The lowest ratio at which the bit error rate is at most `bitErrorRate`; infinity if none up to 100 dB is. */
  leastSnrFor(rate: WifiRate, bitErrorRate: number): number {
    let known = this.#thresholds.get(bitErrorRate);
    if (known === undefined) {
      known = new WeakMap();
      this.#thresholds.set(bitErrorRate, known);
    }
    let snr = known.get(rate);
    if (snr === undefined) {
      snr = this.#search(rate, bitErrorRate);
      known.set(rate, snr);
    }
    return snr;
  }

  #search(rate: WifiRate, bitErrorRate: number): number {
    let [low, high] = [1e-4, 1e10];
    if (this.bitErrorRate(rate, high) > bitErrorRate) return Number.POSITIVE_INFINITY;
    while (high > 1.0001 * low) {
      const middle = Math.sqrt(low * high);
      if (this.bitErrorRate(rate, middle) > bitErrorRate) low = middle;
      else high = middle;
    }
    return high;
  }
}
