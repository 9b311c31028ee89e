import type { WifiRate } from "../phy/rate.js";
import { RateControl, type RateOutcome } from "./rate-control.js";

const SUCCESSES = 10;
const FRAMES = 15;
const MOST_SUCCESSES = 60;

/**
 * Auto Rate Fallback (Kamerman and Monteban, 1997). It steps up after 10 successes in a row or 15 frames, and down after
 * two failures in a row, or at once if the first frame at a new rate fails.
 */
export class ArfRateControl extends RateControl {
  /** @internal How many times longer than at first it waits before it steps up. */
  protected patience = 1;
  #step = 0;
  #successes = 0;
  #failures = 0;
  #frames = 0;
  #isProbing = false;
  #isRecovering = false;

  override choose(_failures: number): WifiRate {
    return this.context.rates[this.#step] as WifiRate;
  }

  override report({ sent, acknowledged, isGivenUp }: RateOutcome): void {
    const [wasProbing, wasRecovering] = [this.#isProbing, this.#isRecovering];
    this.#isProbing = this.#isRecovering = false;
    this.#frames++;
    // An A-MPDU counts as one frame, which has failed if half of it has.
    if (2 * acknowledged > sent) {
      this.#failures = 0;
      const isDue = ++this.#successes >= SUCCESSES * this.patience || this.#frames >= FRAMES * this.patience;
      if (isDue && this.#step + 1 < this.context.rates.length) this.#move(1);
      return;
    }
    this.#successes = 0;
    // The frame that failed at a new rate keeps the old one, which had just worked, for the rest of its tries.
    this.#isRecovering = (wasProbing || wasRecovering) && !isGivenUp;
    if (wasRecovering || (!wasProbing && ++this.#failures < 2)) return;
    this.steppedDown(wasProbing);
    this.#move(this.#step > 0 ? -1 : 0);
  }

  /** @internal Called as it falls back, either from a rate that it has only just tried or from one that had worked. */
  protected steppedDown(_wasProbing: boolean): void {}

  #move(steps: number): void {
    this.#step += steps;
    this.#isProbing = steps > 0;
    this.#successes = this.#failures = this.#frames = 0;
  }
}

/** Adaptive ARF (Lacage, Manshaei and Turletti, 2004). Each failed step up doubles the wait for the next, up to 60 successes. */
export class AarfRateControl extends ArfRateControl {
  /** @internal */
  protected override steppedDown(wasProbing: boolean): void {
    this.patience = wasProbing ? Math.min(2 * this.patience, MOST_SUCCESSES / SUCCESSES) : 1;
  }
}
