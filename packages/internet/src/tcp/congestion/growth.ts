import type { AckSample, CongestionState } from "./congestion-control.js";

/** Spreads `segments` more over one window's worth of acknowledged bytes. */
export function growEachRound(state: CongestionState, ackedBytes: number, segments: number): void {
  state.cwnd += segments * state.mss * Math.min(1, ackedBytes / state.cwnd);
}

/** Tells from round trips how many of a flow's own segments wait in queues, as Vegas does. Times are in nanoseconds. */
export class QueueGauge {
  /** The least of all. */
  baseRtt = Number.POSITIVE_INFINITY;
  /** The least of the last whole round, and how many samples that had. */
  roundRtt = Number.POSITIVE_INFINITY;
  samples = 0;
  #least = Number.POSITIVE_INFINITY;
  #count = 0;

  observe({ rtt, latestRtt = rtt, isRoundStart }: AckSample): void {
    if (latestRtt > 0) {
      this.baseRtt = Math.min(this.baseRtt, latestRtt);
      this.#least = Math.min(this.#least, latestRtt);
      this.#count++;
    }
    if (!isRoundStart) return;
    this.samples = this.#count;
    if (this.#count > 0) this.roundRtt = this.#least;
    this.#least = Number.POSITIVE_INFINITY;
    this.#count = 0;
  }

  /** In segments; 0 before the first round is over. */
  queued({ cwnd, mss }: CongestionState): number {
    return this.roundRtt === Number.POSITIVE_INFINITY ? 0 : (cwnd / mss) * (1 - this.baseRtt / this.roundRtt);
  }
}
