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

/** What CUBIC has learnt of the path, which an undone reduction brings back. Windows are in segments, as in the RFC. */
class Curve {
  maxWindow = 0;
  priorWindow = 0;
  renoWindow = 0;
  /** In seconds from the epoch's start. */
  plateauTime = 0;
  epochStart = NO_EPOCH;
  hystart: HyStart | undefined;

  /** The window `time` seconds into the epoch. */
  at(time: number): number {
    const offset = time - this.plateauTime;
    return C * offset * offset * offset + this.maxWindow;
  }
}

/** CUBIC (RFC 9438): the window follows a cubic curve, which is flat around the size at which it last met congestion. */
export class Cubic extends CongestionControl {
  /** @internal */
  static readonly optionSet = OPTIONS;

  readonly #hasFastConvergence: boolean;
  readonly #isRenoFriendly: boolean;
  readonly #train: AckTrain | undefined;
  readonly #curve = new Curve();
  #beforeReduction: Curve | undefined;
  #lastAckAt = 0;
  /** The segments acknowledged since one was last added, if whole ones are counted. */
  #count = 0;
  #restUntil = 0;

  constructor(input: CubicOptions = {}) {
    super();
    OPTIONS.check(input, undefined, new.target !== Cubic);
    const { hystart = true, fastConvergence = true, renoFriendly = true } = input;
    this.#curve.hystart = hystart ? new HyStart() : undefined;
    this.#train = input.ackTrainExit ? new AckTrain() : undefined;
    this.#hasFastConvergence = fastConvergence;
    this.#isRenoFriendly = renoFriendly;
  }

  override observe(state: CongestionState, ack: AckSample): void {
    const curve = this.#curve;
    const { now } = state;
    // §4.2: the curve's clock stands still while the window is not in use.
    if (curve.epochStart !== NO_EPOCH && (!ack.isCwndLimited || ack.isAppLimited))
      curve.epochStart += now - this.#lastAckAt;
    this.#lastAckAt = now;
    if (curve.hystart && (curve.hystart.isDone(ack) || this.#train?.isDone(state, ack))) {
      curve.hystart = undefined;
      state.ssthresh = state.cwnd;
      curve.priorWindow = state.cwnd / state.mss;
    }
  }

  override grow(state: CongestionState, ack: AckSample): void {
    const curve = this.#curve;
    const { mss } = state;
    const before = state.cwnd;
    const acked = this.slowStart(state, ack.ackedBytes) / mss;
    if (curve.hystart) state.cwnd = before + (state.cwnd - before) / curve.hystart.divisor;
    if (acked === 0) return;
    const window = state.cwnd / mss;
    if (curve.epochStart === NO_EPOCH) this.#startEpoch(state.now, window);
    const elapsed = (state.now - curve.epochStart) / 1e9;
    if (state.countsWholeSegments) {
      this.#growByCount(state, acked, curve.at(elapsed + state.smoothedRtt / 1e9));
      return;
    }
    if (this.#isRenoFriendly) {
      curve.renoWindow += ((curve.renoWindow >= curve.priorWindow ? 1 : RENO_ALPHA) * acked) / window;
      if (curve.at(elapsed) < curve.renoWindow) {
        state.cwnd = Math.max(window, curve.renoWindow) * mss;
        return;
      }
    }
    const target = Math.min(Math.max(curve.at(elapsed + state.smoothedRtt / 1e9), window), 1.5 * window);
    state.cwnd += (target - window) * Math.min(1, acked / window) * mss;
  }

  override reduce(state: CongestionState, signal: CongestionSignal): number {
    const curve = this.#curve;
    const window = state.cwnd / state.mss;
    if (state.phase !== "recovery" && state.phase !== "loss")
      this.#beforeReduction = Object.assign(new Curve(), this.#curve);
    const isShrinking = this.#hasFastConvergence && window < curve.maxWindow;
    // §4.8: after a timeout, the next epoch starts on the plateau.
    if (signal === "timeout") curve.maxWindow = 0;
    else curve.maxWindow = isShrinking ? (window * (1 + BETA)) / 2 : window;
    curve.priorWindow = window;
    curve.epochStart = NO_EPOCH;
    curve.hystart = undefined;
    return state.flightSize * BETA;
  }

  /** §4.9. */
  override undoReduction(): void {
    Object.assign(this.#curve, this.#beforeReduction);
  }

  /**
   * As in the paper (Ha, Rhee and Xu, 2008, Algorithm 1), with whole numbers: a segment is added after so many are
   * acknowledged, and Reno's estimate never speeds up.
   */
  #growByCount(state: CongestionState, acked: number, aim: number): void {
    const curve = this.#curve;
    const window = Math.floor(state.cwnd / state.mss);
    if (this.#isRenoFriendly) curve.renoWindow += (RENO_ALPHA * acked) / window;
    const isResting = state.now < this.#restUntil;
    const target = aim < curve.maxWindow ? Math.ceil(aim) : Math.floor(aim);
    const lead = isResting ? 0 : Math.max(target, Math.floor(curve.renoWindow)) - window;
    if (lead <= 0 && !isResting) this.#restUntil = state.now + REST;
    const needed = Math.max(2, lead > 0 ? Math.floor(window / lead) : 100 * window);
    this.#count = Math.min(this.#count, needed) + acked;
    const added = Math.floor(this.#count / needed);
    this.#count -= added * needed;
    state.cwnd += added * state.mss;
  }

  #startEpoch(now: number, window: number): void {
    const curve = this.#curve;
    curve.epochStart = now;
    this.#count = 0;
    this.#restUntil = 0;
    curve.renoWindow = window;
    curve.maxWindow = Math.max(curve.maxWindow, window);
    curve.plateauTime = Math.cbrt((curve.maxWindow - window) / C);
  }
}
