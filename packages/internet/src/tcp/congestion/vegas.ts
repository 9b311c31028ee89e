import { checkNumber, OptionSet } from "@packetloom/core";
import type { AckSample, CongestionState } from "./congestion-control.js";
import { QueueGauge } from "./growth.js";
import { NewReno } from "./new-reno.js";

/** Options of {@link Vegas}. Each is a number of the flow's own segments waiting in queues. */
export interface VegasOptions {
  /** Below this the window grows. Default 2. */
  readonly alpha?: number | undefined;
  /** Above this it shrinks. Default 4. */
  readonly beta?: number | undefined;
  /** Above this slow start ends. Default 1. */
  readonly gamma?: number | undefined;
}

/** With fewer samples in a round trip, all may have been inflated by delayed ACKs. */
const FEWEST_SAMPLES = 3;

const OPTIONS = new OptionSet<VegasOptions>("Vegas", { alpha: "other", beta: "other", gamma: "other" });

/** Vegas (Brakmo and Peterson, 1995): keeps a few segments in the bottleneck's queue, judging by the round-trip time. */
export class Vegas extends NewReno {
  readonly #alpha: number;
  readonly #beta: number;
  readonly #gamma: number;
  // Only data is measured. The handshake's short packets cross faster, and the difference would pass for a queue.
  readonly #gauge = new QueueGauge();

  constructor(input: VegasOptions = {}) {
    super();
    OPTIONS.check(input, undefined, new.target !== Vegas);
    const { alpha = 2, beta = 4, gamma = 1 } = input;
    this.#alpha = checkNumber("alpha", alpha, 0);
    this.#beta = checkNumber("beta", beta, alpha);
    this.#gamma = checkNumber("gamma", gamma, 0);
  }

  override start(_state: CongestionState): void {}

  override observe(_state: CongestionState, ack: AckSample): void {
    this.#gauge.observe(ack);
  }

  override grow(state: CongestionState, ack: AckSample): void {
    if (!ack.isRoundStart) {
      this.slowStart(state, ack.ackedBytes);
      return;
    }
    if (this.#gauge.samples < FEWEST_SAMPLES) super.grow(state, ack);
    else this.#adjust(state, ack);
  }

  #adjust(state: CongestionState, ack: AckSample): void {
    const { mss } = state;
    const window = Math.floor(state.cwnd / mss);
    const queued = this.#gauge.queued(state);
    const fitting = Math.floor(window - queued);
    if (state.cwnd >= state.ssthresh) {
      if (queued < this.#alpha) state.cwnd += mss;
      else if (queued > this.#beta) state.cwnd -= mss;
    } else if (queued > this.#gamma) {
      state.cwnd = Math.min(window, fitting + 1) * mss;
    } else {
      this.slowStart(state, ack.ackedBytes);
      return;
    }
    state.cwnd = Math.max(state.cwnd, 2 * mss);
    state.ssthresh = Math.min(state.ssthresh, state.cwnd);
  }
}
