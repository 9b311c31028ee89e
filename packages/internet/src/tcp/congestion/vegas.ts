import { checkNumber, OptionSet } from "@packetloom/core";
import type { AckSample, CongestionSignal, CongestionState } from "./congestion-control.js";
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
  /** What will have been delivered when all that slow start sent has arrived. */
  #overshootEnd = 0;

  constructor(input: VegasOptions = {}) {
    super();
    OPTIONS.check(input, undefined, new.target !== Vegas);
    const { alpha = 2, beta = 4, gamma = 1 } = input;
    this.#alpha = checkNumber("alpha", alpha, 0);
    this.#beta = checkNumber("beta", beta, alpha);
    this.#gamma = checkNumber("gamma", gamma, 0);
  }

  override start(input: CongestionState): void {
    super.start(input);
  }

  override observe(_state: CongestionState, input: AckSample): void {
    this.#gauge.observe(input);
  }

  override grow(state: CongestionState, ack: AckSample): void {
    if (state.cwnd < state.ssthresh) this.#startSlowly(state, ack);
    else if (!ack.isRoundStart) return;
    else if (this.#gauge.samples < FEWEST_SAMPLES) super.grow(state, ack);
    else this.#adjust(state);
  }

  override reduce(state: CongestionState, signal: CongestionSignal): number {
    const half = super.reduce(state, signal);
    // The paper reduces only for a segment that was sent since the last decrease.
    const isAnswered = signal === "loss" && state.delivered < this.#overshootEnd;
    this.#overshootEnd = 0;
    return isAnswered ? state.flightSize : half;
  }

  /**
   * The window has doubled since the segment that ends a round was sent, and a round's least RTT is older still.
   * So this judges by that one segment, and by what was ahead of it.
   */
  #startSlowly(state: CongestionState, ack: AckSample): void {
    const { cwnd, mss } = state;
    const { rtt, latestRtt = rtt, sampledBytes = cwnd } = ack;
    const isMeasured = ack.isRoundStart && latestRtt > 0 && this.#gauge.samples >= FEWEST_SAMPLES;
    const fitting = (sampledBytes * this.#gauge.baseRtt) / latestRtt;
    if (!isMeasured || sampledBytes - fitting <= this.#gamma * mss) {
      this.slowStart(state, ack.ackedBytes);
      return;
    }
    state.cwnd = state.ssthresh = Math.max(Math.min(cwnd, (Math.floor(fitting / mss) + 1) * mss), 2 * mss);
    this.#overshootEnd = state.delivered + state.bytesInFlight;
  }

  #adjust(state: CongestionState): void {
    const queued = this.#gauge.queued(state);
    if (queued < this.#alpha) state.cwnd += state.mss;
    else if (queued > this.#beta) state.cwnd = Math.max(state.cwnd - state.mss, 2 * state.mss);
    state.ssthresh = Math.min(state.ssthresh, state.cwnd);
  }
}
