import { checkPositive, OptionSet } from "@packetloom/core";
import {
  type AckSample,
  CongestionControl,
  type CongestionSignal,
  type CongestionState,
} from "./congestion-control.js";
import { growEachRound, QueueGauge } from "./growth.js";

/** Options of {@link Yeah}. It grows fast only while both limits hold. */
export interface YeahOptions {
  /** The most of its own segments in queues. Default 80. */
  readonly maxQueue?: number | undefined;
  /** The queueing delay may be the base round trip divided by this. Default 8. */
  readonly phi?: number | undefined;
}

/** Scalable TCP's shares of the window. */
const [FAST_INCREASE, LEAST_DECREASE] = [0.01, 1 / 8];
/** After so many slow rounds in a row, it takes itself to compete with Reno; after so many fast ones, no longer. */
const [COMPETING_AFTER, ALONE_AFTER] = [16, 50];

const OPTIONS = new OptionSet<YeahOptions>("Yeah", { maxQueue: "other", phi: "other" });

/** YeAH (Baiocchi, Castellani and Vacirca, 2007): it grows as Scalable does while queues are short, and else as Reno, and drains a long queue before it overflows. */
export class Yeah extends CongestionControl {
  readonly #maxQueue: number;
  readonly #phi: number;
  readonly #gauge = new QueueGauge();
  #slowRounds = 0;
  #fastRounds = 0;
  /** What a competing Reno flow's window would be, in segments; 0 if unknown. */
  #renoWindow = 0;

  constructor(options: YeahOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== Yeah);
    this.#maxQueue = checkPositive("maxQueue", options.maxQueue ?? 80);
    this.#phi = checkPositive("phi", options.phi ?? 8);
  }

  override observe(state: CongestionState, ack: AckSample): void {
    const gauge = this.#gauge;
    gauge.observe(ack);
    if (!ack.isRoundStart || gauge.samples === 0 || state.phase !== "open") return;
    const [window, queued] = [state.cwnd / state.mss, gauge.queued(state)];
    if (queued < this.#maxQueue && gauge.roundRtt - gauge.baseRtt < gauge.baseRtt / this.#phi) {
      this.#slowRounds = 0;
      if (++this.#fastRounds > ALONE_AFTER) this.#renoWindow = 0;
      return;
    }
    // A queue that Reno flows keep full cannot be drained, so it gives way only down to their share.
    if (queued > this.#maxQueue && window > this.#renoWindow) {
      state.cwnd = Math.max(window - queued, window / 2, this.#renoWindow) * state.mss;
      state.ssthresh = Math.min(state.ssthresh, state.cwnd);
    }
    this.#renoWindow = this.#renoWindow === 0 ? state.cwnd / state.mss / 2 : this.#renoWindow + 1;
    this.#fastRounds = 0;
    this.#slowRounds++;
  }

  override grow(state: CongestionState, { ackedBytes }: AckSample): void {
    const fast = this.#slowRounds === 0 ? (FAST_INCREASE * state.cwnd) / state.mss : 0;
    growEachRound(state, this.slowStart(state, ackedBytes), Math.max(1, fast));
  }

  override reduce(state: CongestionState, signal: CongestionSignal): number {
    const { flightSize, mss } = state;
    this.#renoWindow /= 2;
    this.#fastRounds = 0;
    if (signal === "timeout" || this.#slowRounds >= COMPETING_AFTER) return flightSize / 2;
    return (
      flightSize -
      Math.min(Math.max(this.#gauge.queued(state) * mss, flightSize * LEAST_DECREASE), flightSize / 2)
    );
  }
}
