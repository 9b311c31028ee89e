import { PathModel } from "./bbr3-model.js";
import { type AckSample, CongestionControl, type CongestionState } from "./congestion-control.js";
import { ExtraAcked } from "./extra-acked.js";

/** What BBRv3 is doing. The four from `down` to `up` are the phases of one cycle of probing for bandwidth. */
export type Bbr3Mode = "startup" | "drain" | "down" | "cruise" | "refill" | "up" | "probe-rtt";

const GAINS: Readonly<Record<Bbr3Mode, readonly [pacing: number, window: number]>> = {
  startup: [2.77, 2],
  drain: [0.5, 2],
  down: [0.9, 2],
  cruise: [1, 2],
  refill: [1, 2],
  up: [1.25, 2.25],
  "probe-rtt": [1, 0.5],
};
const PACING_MARGIN = 0.99;
const HEADROOM = 0.15;
const LEAST_SEGMENTS = 4;
const STARTUP_LOSSES = 6;
const MOST_DRAIN_ROUNDS = 3;
const MOST_ROUNDS_BETWEEN_PROBES = 63;
// In nanoseconds.
const [PROBE_RTT_DURATION, RTT_LIFETIME] = [200e6, 10e9];
const UNKNOWN = Number.POSITIVE_INFINITY;

/**
 * BBR, version 3 (draft-ietf-ccwg-bbr): like version 1, but it bounds what is in flight where over 2% was lost,
 * leaves room for others, and probes only every two or three seconds.
 */
export class Bbr3 extends CongestionControl {
  #mode: Bbr3Mode = "startup";
  readonly #model = new PathModel();
  readonly #extra = new ExtraAcked();
  #initialWindow = 0;
  #savedWindow = 0;
  #wasRecovering = false;
  /** The search for bandwidth that the last loss cut short, if any. */
  #interrupted: "startup" | "up" | undefined;
  #roundEnd = 0;
  #isRoundStart = false;
  // The search for a plateau of the delivery rate.
  #plateau = 0;
  #flatRounds = 0;
  #hasFilledPipe = false;
  // The cycle of probing.
  #probeAt = 0;
  #roundsSinceProbe = 0;
  #roundsUp = 0;
  #awaitsProbeLosses = false;
  #isProbeEnding = false;
  /** Whether the last probe lost too much, and whether this one stopped at that level as a precaution. */
  #wasTooHigh = false;
  #wasCautious = false;
  // The least round trip of ten seconds.
  #minRtt = UNKNOWN;
  #minRttAt = 0;
  #probeRttWindow = 0;
  #probeRttEnd: number | undefined;
  #hasProbedARound = false;
  #isRestarting = false;

  /** What it is doing now. */
  get mode(): Bbr3Mode {
    return this.#mode;
  }

  /** The bandwidth that it paces by, in bits of payload per second. */
  get bandwidth(): number {
    return this.#model.bandwidth;
  }

  override get ownsWindow(): boolean {
    return true;
  }

  override start(state: CongestionState): void {
    this.#initialWindow = state.cwnd;
    this.#minRtt = state.smoothedRtt || UNKNOWN;
    this.#minRttAt = state.now;
    state.pacingRate = (GAINS.startup[0] * state.cwnd * 8e9) / (state.smoothedRtt || 1e6);
  }

  override observe(state: CongestionState, ack: AckSample): void {
    const { sampledBytes = 0 } = ack;
    this.#isRoundStart = sampledBytes > 0 && state.delivered - sampledBytes >= this.#roundEnd;
    if (this.#isRoundStart) {
      this.#roundEnd = state.delivered;
      this.#roundsSinceProbe++;
    }
    this.#model.observe(
      state,
      ack,
      this.#mode === "startup" || this.#mode === "refill" || this.#mode === "up",
    );
    this.#extra.observe(state, ack, this.bandwidth, !this.#hasFilledPipe);
    this.#seekPlateau(ack);
    if (this.#mode === "startup") this.#checkStartup(state);
    if (this.#mode === "drain" && this.#hasDrained(state)) this.#goDown(state);
    if (this.#hasFilledPipe) this.#adaptLongTerm(state, ack);
    this.#cycle(state, ack);
    this.#watchRtt(state, ack);
    this.#pace(state, GAINS[this.#mode][0]);
    this.#setWindow(state, ack);
  }

  override grow(): void {}

  override reduce(state: CongestionState): number {
    this.#model.saveBounds();
    this.#interrupted = undefined;
    this.#saveWindow(state);
    return state.ssthresh;
  }

  override undoReduction(state: CongestionState): void {
    this.#model.restoreBounds();
    this.#seekPlateauFrom(0);
    if (this.#interrupted === "startup") this.#hasFilledPipe = false;
    if (this.#interrupted !== undefined && this.#mode !== "probe-rtt") {
      if (this.#hasFilledPipe) this.#refill(state);
      else this.#mode = "startup";
      this.#wasTooHigh = false;
    }
    this.#interrupted = undefined;
  }

  override restartFromIdle(state: CongestionState): void {
    this.#isRestarting = true;
    this.#extra.restart(state.now);
    if (this.#isCycling) this.#pace(state, 1);
    else if (this.#mode === "probe-rtt") this.#leaveProbeRttIfDue(state);
  }

  get #isCycling(): boolean {
    return this.#mode !== "startup" && this.#mode !== "drain" && this.#mode !== "probe-rtt";
  }

  get #bdp(): number {
    return this.#minRtt === UNKNOWN ? this.#initialWindow : (this.bandwidth * this.#minRtt) / 8e9;
  }

  /** At least enough for three bursts of a millisecond. */
  #budget({ pacingRate, mss }: CongestionState, bytes: number): number {
    const quantum = Math.max(2 * mss, Math.min(pacingRate / 8000, 65536));
    return Math.max(bytes, 3 * quantum) + (this.#mode === "up" ? 2 * mss : 0);
  }

  #withHeadroom({ mss }: CongestionState): number {
    const most = this.#model.longTermInFlight;
    return Math.max(Math.min(most - mss, most * (1 - HEADROOM)), LEAST_SEGMENTS * mss);
  }

  #seekPlateau({ deliveryRate, isAppLimited }: AckSample): void {
    if (!this.#isRoundStart || isAppLimited || this.#flatRounds >= 3) return;
    if (deliveryRate > 0 && deliveryRate >= 1.25 * this.#plateau) this.#seekPlateauFrom(deliveryRate);
    else if (++this.#flatRounds === 3) this.#hasFilledPipe = true;
  }

  #seekPlateauFrom(rate: number): void {
    this.#plateau = rate;
    this.#flatRounds = 0;
  }

  #checkStartup({ phase }: CongestionState): void {
    const model = this.#model;
    if (phase !== "open" && model.endedRoundLosses >= STARTUP_LOSSES && model.isLossTooHigh) {
      this.#hasFilledPipe = true;
      this.#interrupted = "startup";
      model.longTermInFlight = Math.max(this.#bdp, model.latestInFlight);
    }
    if (!this.#hasFilledPipe) return;
    this.#mode = "drain";
    this.#roundsSinceProbe = 0;
  }

  /** If startup overrated the bandwidth, the queue may never seem empty. */
  #hasDrained(state: CongestionState): boolean {
    return (
      state.bytesInFlight <= this.#budget(state, this.#bdp) || this.#roundsSinceProbe > MOST_DRAIN_ROUNDS
    );
  }

  #adaptLongTerm(state: CongestionState, ack: AckSample): void {
    const model = this.#model;
    if (this.#isProbeEnding && this.#isRoundStart) {
      this.#isProbeEnding = this.#awaitsProbeLosses = false;
      if (this.#isCycling && !ack.isAppLimited) model.nextCycle();
      if (this.#isCycling && this.#wasCautious && !this.#wasTooHigh) this.#refill(state);
    }
    if (!model.isLossTooHigh) {
      model.longTermInFlight = Math.max(model.longTermInFlight, model.inFlightThen);
      if (this.#mode !== "up" || !this.#isBounded(state, ack)) return;
      // One segment more in the first round, then two, four and so on.
      model.longTermInFlight +=
        ack.deliveredBytes * Math.min(1, (2 ** this.#roundsUp * state.mss) / state.cwnd);
      if (this.#isRoundStart) this.#roundsUp = Math.min(this.#roundsUp + 1, 30);
    } else if (this.#awaitsProbeLosses && ack.lostBytes > 0) {
      this.#awaitsProbeLosses = false;
      this.#wasTooHigh = true;
      if (!ack.isAppLimited) model.lowerLongTerm(Math.min(this.#bdp, state.cwnd));
      if (this.#mode !== "up") return;
      this.#interrupted = "up";
      this.#goDown(state);
    }
  }

  #isBounded({ cwnd, mss }: CongestionState, { isCwndLimited }: AckSample): boolean {
    return isCwndLimited && cwnd + mss > this.#model.longTermInFlight;
  }

  #cycle(state: CongestionState, ack: AckSample): void {
    const model = this.#model;
    if (this.#mode === "down" || this.#mode === "cruise") {
      // It probes no more often than Reno would need to refill the same window.
      const renoRounds = Math.min(Math.min(this.#bdp, state.cwnd) / state.mss, MOST_ROUNDS_BETWEEN_PROBES);
      const drained = Math.min(
        this.#withHeadroom(state),
        this.#budget(state, (model.maxBandwidth * this.#minRtt) / 8e9),
      );
      if (state.now > this.#probeAt || this.#roundsSinceProbe >= renoRounds) this.#refill(state);
      else if (state.bytesInFlight <= drained) this.#mode = "cruise";
    } else if (this.#mode === "refill" && this.#isRoundStart) {
      this.#awaitsProbeLosses = true;
      this.#roundsUp = 0;
      this.#seekPlateauFrom(ack.deliveryRate);
      this.#enter("up", state);
    } else if (this.#mode === "up") {
      const isCautious = this.#wasTooHigh && ack.priorInFlight + state.mss > model.longTermInFlight;
      if (!isCautious && this.#isBounded(state, ack)) this.#seekPlateauFrom(ack.deliveryRate);
      else if (isCautious || this.#flatRounds >= 3) {
        this.#wasCautious = isCautious;
        this.#wasTooHigh = false;
        this.#goDown(state);
      }
    }
  }

  #refill(state: CongestionState): void {
    this.#model.forgetShortTerm();
    this.#isProbeEnding = this.#wasCautious = false;
    this.#enter("refill", state);
  }

  #enter(mode: Bbr3Mode, { delivered }: CongestionState): void {
    this.#mode = mode;
    this.#roundEnd = delivered;
    this.#isRoundStart = false;
  }

  #goDown(state: CongestionState): void {
    const stream = state.openStream();
    this.#model.forgetSignals();
    this.#roundsSinceProbe = Math.floor(2 * stream.next());
    this.#probeAt = state.now + (2 + stream.next()) * 1e9;
    this.#isProbeEnding = true;
    this.#enter("down", state);
  }

  #watchRtt(state: CongestionState, { rtt, latestRtt = rtt, deliveredBytes }: AckSample): void {
    const { now } = state;
    const isStale = now > this.#minRttAt + RTT_LIFETIME;
    if (isStale && this.#mode !== "probe-rtt" && !this.#isRestarting) {
      // It is sized before a sample that includes the queue replaces the old one, or it would drain nothing.
      this.#probeRttWindow = Math.max(GAINS["probe-rtt"][1] * this.#bdp, LEAST_SEGMENTS * state.mss);
      this.#isProbeEnding = true;
      this.#saveWindow(state);
      this.#probeRttEnd = undefined;
      this.#enter("probe-rtt", state);
    }
    if (latestRtt >= 0 && (latestRtt < this.#minRtt || isStale))
      [this.#minRtt, this.#minRttAt] = [latestRtt, now];
    if (deliveredBytes > 0) this.#isRestarting = false;
    if (this.#mode !== "probe-rtt") return;
    state.markAppLimited();
    if (this.#probeRttEnd === undefined) {
      if (state.bytesInFlight > this.#probeRttWindow) return;
      this.#probeRttEnd = now + PROBE_RTT_DURATION;
      this.#hasProbedARound = false;
      this.#enter("probe-rtt", state);
    }
    this.#hasProbedARound ||= this.#isRoundStart;
    if (this.#hasProbedARound) this.#leaveProbeRttIfDue(state);
  }

  #leaveProbeRttIfDue(state: CongestionState): void {
    if (this.#probeRttEnd === undefined || state.now <= this.#probeRttEnd) return;
    this.#minRttAt = state.now;
    state.cwnd = Math.max(state.cwnd, this.#savedWindow);
    this.#model.forgetShortTerm();
    if (this.#hasFilledPipe) this.#goDown(state);
    this.#mode = this.#hasFilledPipe ? "cruise" : "startup";
  }

  #pace(state: CongestionState, gain: number): void {
    const rate = gain * this.bandwidth * PACING_MARGIN;
    if (rate > 0 && (this.#hasFilledPipe || rate > state.pacingRate)) state.pacingRate = rate;
  }

  #saveWindow({ cwnd }: CongestionState): void {
    this.#savedWindow =
      this.#wasRecovering || this.#mode === "probe-rtt" ? Math.max(this.#savedWindow, cwnd) : cwnd;
  }

  #setWindow(state: CongestionState, { deliveredBytes }: AckSample): void {
    const isRecovering = state.phase === "recovery" || state.phase === "loss";
    let window = this.#wasRecovering && !isRecovering ? Math.max(state.cwnd, this.#savedWindow) : state.cwnd;
    this.#wasRecovering = isRecovering;
    const most = this.#budget(state, GAINS[this.#mode][1] * this.#bdp + this.#extra.bytes);
    if (this.#hasFilledPipe) window = Math.min(window + deliveredBytes, most);
    else if (window < most || state.delivered < this.#initialWindow) window += deliveredBytes;
    if (this.#mode === "probe-rtt") window = Math.min(window, this.#probeRttWindow);
    const leavesRoom = this.#mode === "cruise" || this.#mode === "probe-rtt";
    const { longTermInFlight, shortTermInFlight } = this.#model;
    window = Math.min(window, leavesRoom ? this.#withHeadroom(state) : longTermInFlight, shortTermInFlight);
    state.cwnd = Math.max(window, LEAST_SEGMENTS * state.mss);
  }
}
