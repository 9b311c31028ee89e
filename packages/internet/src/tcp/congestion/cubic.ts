import { OptionSet } from "@packetloom/core";
import { AckTrain } from "./ack-train.js";
import {
  type AckSample,
  CongestionControl,
  type CongestionSignal,
  type CongestionState,
} from "./congestion-control.js";
import { HyStart } from "./hystart.js";

/** Options of {@link Cubic}. */
export interface CubicOptions {
  /** Whether slow start may end before a loss, by HyStart++ (RFC 9406). Default true. */
  readonly hystart?: boolean | undefined;
  /** Whether, with `hystart`, it also ends when a train of ACKs shows that the path is full. Default false. */
  readonly ackTrainExit?: boolean | undefined;
  /** Whether a flow whose window is shrinking gives way faster (§4.7). Default true. */
  readonly fastConvergence?: boolean | undefined;
  /** Whether it grows at least as fast as Reno would (§4.3). Default true; ns-3.37 does not. */
  readonly renoFriendly?: boolean | undefined;
}

/** In segments per second cubed. */
const C = 0.4;
const BETA = 0.7;
const RENO_ALPHA = (3 * (1 - BETA)) / (1 + BETA);
const NO_EPOCH = -1;
/** In nanoseconds. Linux's window was seen to stand still for at least so long whenever it had reached its target. */
const REST = 32e6;

const OPTIONS = new OptionSet<CubicOptions>("Cubic", {
  hystart: "other",
  ackTrainExit: "other",
  fastConvergence: "other",
  renoFriendly: "other",
});

/** CUBIC (RFC 9438): the window follows a cubic curve, which is flat around the size at which it last met congestion. */
export class Cubic extends CongestionControl {
  /** @internal */
  static readonly optionSet = OPTIONS;

  readonly #hasFastConvergence: boolean;
  readonly #isRenoFriendly: boolean;
  readonly #train: AckTrain | undefined;
  #hystart: HyStart | undefined;
  // Windows are in segments here, as in the RFC.
  #maxWindow = 0;
  #priorWindow = 0;
  #renoWindow = 0;
  /** In seconds from the epoch's start. */
  #plateauTime = 0;
  #epochStart = NO_EPOCH;
  #lastAckAt = 0;
  /** The segments acknowledged since one was last added, if whole ones are counted. */
  #count = 0;
  #restUntil = 0;
  /** What it knew before the last reduction. */
  #restore: (() => void) | undefined;

  constructor(input: CubicOptions = {}) {
    super();
    OPTIONS.check(input, undefined, new.target !== Cubic);
    const { hystart = true, fastConvergence = true, renoFriendly = true } = input;
    this.#hystart = hystart ? new HyStart() : undefined;
    this.#train = input.ackTrainExit ? new AckTrain() : undefined;
    this.#hasFastConvergence = fastConvergence;
    this.#isRenoFriendly = renoFriendly;
  }

  override observe(state: CongestionState, ack: AckSample): void {
    const { now } = state;
    // §4.2: the curve's clock stands still while the window is not in use.
    if (this.#epochStart !== NO_EPOCH && (!ack.isCwndLimited || ack.isAppLimited))
      this.#epochStart += now - this.#lastAckAt;
    this.#lastAckAt = now;
    if (this.#hystart && (this.#hystart.isDone(ack) || this.#train?.isDone(state, ack))) {
      this.#hystart = undefined;
      state.ssthresh = state.cwnd;
      this.#priorWindow = state.cwnd / state.mss;
    }
  }

  override grow(state: CongestionState, ack: AckSample): void {
    const { mss } = state;
    const before = state.cwnd;
    const acked = this.slowStart(state, ack.ackedBytes) / mss;
    if (this.#hystart) state.cwnd = before + (state.cwnd - before) / this.#hystart.divisor;
    if (acked === 0) return;
    const window = state.cwnd / mss;
    if (this.#epochStart === NO_EPOCH) this.#startEpoch(state.now, window);
    const elapsed = (state.now - this.#epochStart) / 1e9;
    if (state.countsWholeSegments) {
      this.#growByCount(state, acked, this.#curve(elapsed + state.smoothedRtt / 1e9));
      return;
    }
    if (this.#isRenoFriendly) {
      this.#renoWindow += ((this.#renoWindow >= this.#priorWindow ? 1 : RENO_ALPHA) * acked) / window;
      if (this.#curve(elapsed) < this.#renoWindow) {
        state.cwnd = Math.max(window, this.#renoWindow) * mss;
        return;
      }
    }
    const target = Math.min(Math.max(this.#curve(elapsed + state.smoothedRtt / 1e9), window), 1.5 * window);
    state.cwnd += (target - window) * Math.min(1, acked / window) * mss;
  }

  override reduce(state: CongestionState, signal: CongestionSignal): number {
    const window = state.cwnd / state.mss;
    if (state.phase !== "recovery" && state.phase !== "loss") this.#remember();
    const isShrinking = this.#hasFastConvergence && window < this.#maxWindow;
    // §4.8: after a timeout, the next epoch starts on the plateau.
    if (signal === "timeout") this.#maxWindow = 0;
    else this.#maxWindow = isShrinking ? (window * (1 + BETA)) / 2 : window;
    this.#priorWindow = window;
    this.#epochStart = NO_EPOCH;
    this.#hystart = undefined;
    return state.flightSize * BETA;
  }

  /** §4.9. */
  override undoReduction(): void {
    this.#restore?.();
  }

  /**
   * As in the paper (Ha, Rhee and Xu, 2008, Algorithm 1), with whole numbers: a segment is added after so many are
   * acknowledged, and Reno's estimate never speeds up.
   */
  #growByCount(state: CongestionState, acked: number, curve: number): void {
    const window = Math.floor(state.cwnd / state.mss);
    if (this.#isRenoFriendly) this.#renoWindow += (RENO_ALPHA * acked) / window;
    const isResting = state.now < this.#restUntil;
    const target = curve < this.#maxWindow ? Math.ceil(curve) : Math.floor(curve);
    const lead = isResting ? 0 : Math.max(target, Math.floor(this.#renoWindow)) - window;
    if (lead <= 0 && !isResting) this.#restUntil = state.now + REST;
    const needed = Math.max(2, lead > 0 ? Math.floor(window / lead) : 100 * window);
    this.#count = Math.min(this.#count, needed) + acked;
    const added = Math.floor(this.#count / needed);
    this.#count -= added * needed;
    state.cwnd += added * state.mss;
  }

  #remember(): void {
    const known = [
      this.#maxWindow,
      this.#priorWindow,
      this.#renoWindow,
      this.#plateauTime,
      this.#epochStart,
      this.#hystart,
    ] as const;
    this.#restore = (): void => {
      [
        this.#maxWindow,
        this.#priorWindow,
        this.#renoWindow,
        this.#plateauTime,
        this.#epochStart,
        this.#hystart,
      ] = known;
    };
  }

  #startEpoch(now: number, window: number): void {
    this.#epochStart = now;
    this.#count = 0;
    this.#restUntil = 0;
    this.#renoWindow = window;
    this.#maxWindow = Math.max(this.#maxWindow, window);
    this.#plateauTime = Math.cbrt((this.#maxWindow - window) / C);
  }

  #curve(time: number): number {
    const offset = time - this.#plateauTime;
    return C * offset * offset * offset + this.#maxWindow;
  }
}
