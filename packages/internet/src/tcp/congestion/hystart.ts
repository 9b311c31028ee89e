import type { AckSample, CongestionState } from "./congestion-control.js";

const LEAST_WINDOW_IN_SEGMENTS = 16;
const SAMPLES_PER_ROUND = 8;
/** ACKs this close together, in nanoseconds, are one train. */
const TRAIN_SPACING = 2e6;
const LEAST_DELAY_INCREASE = 4e6;
const MOST_DELAY_INCREASE = 1e9;

/**
 * Hybrid slow start (Ha and Rhee, 2011): ends slow start before the first loss, when a round's ACKs fill
 * the round trip or when the delay has grown. The thresholds are those with which ns-3's results agree.
 */
export class HyStart {
  #leastRtt = Number.POSITIVE_INFINITY;
  #roundStart = 0;
  #trainEnd = 0;
  #roundRtt = Number.POSITIVE_INFINITY;
  #samples = 0;

  /** Whether slow start should end with this ACK. */
  isDone({ now, cwnd, mss }: CongestionState, { rtt, isRoundStart }: AckSample): boolean {
    if (isRoundStart) {
      this.#roundStart = now;
      this.#trainEnd = now;
      this.#roundRtt = Number.POSITIVE_INFINITY;
      this.#samples = 0;
    }
    if (rtt < 0) return false;
    this.#leastRtt = Math.min(this.#leastRtt, rtt);
    if (cwnd < LEAST_WINDOW_IN_SEGMENTS * mss) return false;
    if (now - this.#trainEnd <= TRAIN_SPACING) {
      this.#trainEnd = now;
      if (now - this.#roundStart > this.#leastRtt) return true;
    }
    if (this.#samples++ < SAMPLES_PER_ROUND) {
      this.#roundRtt = Math.min(this.#roundRtt, rtt);
      return false;
    }
    return (
      this.#roundRtt >
      this.#leastRtt + Math.min(Math.max(this.#leastRtt, LEAST_DELAY_INCREASE), MOST_DELAY_INCREASE)
    );
  }
}
