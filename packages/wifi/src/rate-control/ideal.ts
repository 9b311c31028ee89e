import type { WifiRate } from "../phy/rate.js";
import { RateControl, type RateOutcome } from "./rate-control.js";

const MOST_BIT_ERRORS = 1e-6;

/** Knows the signal at the receiver, and takes the fastest rate with a bit error rate under one in a million. */
export class IdealRateControl extends RateControl {
  #snr = 0;
  #rate: WifiRate | undefined;

  override choose(_failures: number): WifiRate {
    const { rates, errorRateModel } = this.context;
    this.#rate ??=
      rates.findLast((rate) => errorRateModel.leastSnrFor(rate, MOST_BIT_ERRORS) <= this.#snr) ?? rates[0];
    return this.#rate as WifiRate;
  }

  override report({ snr, isGivenUp }: RateOutcome): void {
    // A neighbour that has stopped answering reports nothing, so the search begins again from the slowest rate.
    const latest = snr ?? (isGivenUp ? 0 : this.#snr);
    if (latest !== this.#snr) this.#rate = undefined;
    this.#snr = latest;
  }
}
