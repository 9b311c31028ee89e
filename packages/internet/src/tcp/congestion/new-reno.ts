import {
  type AckSample,
  CongestionControl,
  type CongestionSignal,
  type CongestionState,
} from "./congestion-control.js";

/** The standard congestion control (RFC 5681): a segment more for each round trip, and half after a loss. */
export class NewReno extends CongestionControl {
  #credit = 0;

  override grow(state: CongestionState, ack: AckSample): void {
    // §3.1: counting bytes keeps delayed ACKs from halving the growth.
    this.#credit += this.slowStart(state, ack.ackedBytes);
    if (this.#credit < state.cwnd) return;
    this.#credit = Math.min(this.#credit - state.cwnd, state.cwnd);
    state.cwnd += state.mss;
  }

  override reduce(state: CongestionState, _signal: CongestionSignal): number {
    this.#credit = 0;
    return state.flightSize / 2;
  }
}
