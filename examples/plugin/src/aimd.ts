import { type AckSample, CongestionControl, type CongestionState } from "@packetloom/internet";

/** Adds a segment for each round trip, and keeps the share `keep` of its window after congestion. */
export class Aimd extends CongestionControl {
  readonly #keep: number;

  constructor(keep: number) {
    super();
    this.#keep = keep;
  }

  override grow(state: CongestionState, ack: AckSample): void {
    const beyondSlowStart = this.slowStart(state, ack.ackedBytes);
    state.cwnd += (state.mss * beyondSlowStart) / state.cwnd;
  }

  override reduce(state: CongestionState): number {
    return this.#keep * state.flightSize;
  }
}
