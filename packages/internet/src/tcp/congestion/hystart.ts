import type { AckSample } from "./congestion-control.js";

// The values of RFC 9406 §4.3. Times are in nanoseconds.
const LEAST_THRESHOLD = 4e6;
const MOST_THRESHOLD = 16e6;
const THRESHOLD_DIVISOR = 8;
const SAMPLES_NEEDED = 8;
const CONSERVATIVE_DIVISOR = 4;
const CONSERVATIVE_ROUNDS = 5;

const UNKNOWN = Number.POSITIVE_INFINITY;

/**
 * HyStart++ (RFC 9406 §4.2). When a round's least RTT is above the last one's, slow start goes on at a quarter
 * of its pace. It ends after five such rounds, unless the RTT falls again.
 */
export class HyStart {
  #lastRoundRtt = UNKNOWN;
  #roundRtt = UNKNOWN;
  #samples = 0;
  /** The RTT that made it slow down; unknown while it has not. */
  #baseline = UNKNOWN;
  #conservativeRounds = 0;

  /** What slow start's growth is divided by. */
  get divisor(): number {
    return this.#baseline === UNKNOWN ? 1 : CONSERVATIVE_DIVISOR;
  }

  /** Takes each ACK of the first slow start, and returns whether that is over. */
  isDone({ rtt, isRoundStart }: AckSample): boolean {
    if (isRoundStart) {
      if (this.#baseline !== UNKNOWN && ++this.#conservativeRounds === CONSERVATIVE_ROUNDS) return true;
      this.#lastRoundRtt = this.#roundRtt;
      this.#roundRtt = UNKNOWN;
      this.#samples = 0;
    }
    if (rtt < 0) return false;
    this.#roundRtt = Math.min(this.#roundRtt, rtt);
    if (++this.#samples < SAMPLES_NEEDED) return false;
    if (this.#baseline === UNKNOWN) {
      const threshold = Math.max(
        LEAST_THRESHOLD,
        Math.min(this.#lastRoundRtt / THRESHOLD_DIVISOR, MOST_THRESHOLD),
      );
      if (this.#roundRtt >= this.#lastRoundRtt + threshold) this.#baseline = this.#roundRtt;
      this.#conservativeRounds = 0;
    } else if (this.#roundRtt < this.#baseline) {
      this.#baseline = UNKNOWN;
    }
    return false;
  }
}
