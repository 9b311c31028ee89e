import type { AckSample, CongestionState } from "./congestion-control.js";

/** In nanoseconds. */
const LONGEST_GAP = 2e6;
const LEAST_SEGMENTS = 16;

/**
 * The ACK train of Ha and Rhee's "Taming the elephants" (2011). A round's ACKs come back to back, at the bottleneck's
 * pace. Once they last half a round trip, the window that they have doubled fills the path.
 */
export class AckTrain {
  #start = 0;
  #end = 0;
  #leastRtt = Number.POSITIVE_INFINITY;

  /** Takes each ACK of the first slow start, and returns whether that is over. */
  isDone({ now, cwnd, mss }: CongestionState, { rtt, latestRtt = rtt, isRoundStart }: AckSample): boolean {
    if (latestRtt > 0) this.#leastRtt = Math.min(this.#leastRtt, latestRtt);
    if (isRoundStart) this.#start = this.#end = now;
    if (now - this.#end <= LONGEST_GAP) this.#end = now;
    return cwnd >= LEAST_SEGMENTS * mss && this.#end - this.#start >= this.#leastRtt / 2;
  }
}
