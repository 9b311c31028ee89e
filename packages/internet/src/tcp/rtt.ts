import type { Time } from "@packetloom/core";

/** RFC 6298 §2.5. */
export const MAX_RTO = 60e9;
const CLOCK_GRANULARITY = 1e6;

/** The retransmission timeout (RFC 6298). Times are in nanoseconds. */
export class RttEstimator {
  /** 0 before the first sample. */
  smoothed = 0;
  /** The least sample so far. */
  least = Number.POSITIVE_INFINITY;
  #variation = 0;
  #timeout = 0;
  #backoff = 1;
  readonly #least: number;
  /** The least by which the timeout exceeds the round trip. */
  readonly #margin: number;

  constructor(least: Time, initial: number, isAdditive: boolean) {
    this.#margin = isAdditive ? least : CLOCK_GRANULARITY;
    this.#least = least;
    this.#timeout = Math.max(least, initial);
  }

  get timeout(): Time {
    return Math.min(this.#timeout * this.#backoff, Math.max(MAX_RTO, this.#least)) as Time;
  }

  add(sample: number): void {
    if (this.smoothed === 0) {
      this.smoothed = Math.max(1, sample);
      this.#variation = sample / 2;
    } else {
      this.#variation += (Math.abs(this.smoothed - sample) - this.#variation) / 4;
      this.smoothed += (sample - this.smoothed) / 8;
    }
    this.#timeout = Math.max(
      this.#least,
      Math.ceil(this.smoothed + Math.max(this.#margin, 4 * this.#variation)),
    );
    this.#backoff = 1;
  }

  /** §5.5: it stays backed off until a fresh sample arrives. */
  backOff(): void {
    if (this.timeout < MAX_RTO) this.#backoff *= 2;
  }

  /** For timeouts that only probed a closed window, and so say nothing about the path. */
  forgetBackoff(): void {
    this.#backoff = 1;
  }
}
