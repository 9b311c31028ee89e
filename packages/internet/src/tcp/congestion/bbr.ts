import { OptionSet, type RandomStream } from "@packetloom/core";
import {
  type AckSample,
  CongestionControl,
  type CongestionPhase,
  type CongestionState,
} from "./congestion-control.js";
import { ExtraAcked } from "./extra-acked.js";

/** What BBR is doing: finding the bandwidth, emptying the queue that this made, cruising, or measuring the bare round trip. */
export type BbrMode = "startup" | "drain" | "probe-bandwidth" | "probe-rtt";

/** Options of {@link Bbr}. */
export interface BbrOptions {
  /** Whether its window has more room where ACKs come in bunches, as in later drafts and in Linux. Default false. */
  readonly extraAcked?: boolean | undefined;
}

const OPTIONS = new OptionSet<BbrOptions>("Bbr", { extraAcked: "other" });

/** The least gain that doubles the rate in each round trip. */
const STARTUP_GAIN = 2 / Math.LN2;
const GAIN_CYCLE = [1.25, 0.75, 1, 1, 1, 1, 1, 1];
const BANDWIDTH_ROUNDS = 10;
const RTT_LIFETIME = 10e9;
const PROBE_RTT_DURATION = 200e6;
const LEAST_SEGMENTS = 4;

/**
 * BBR, version 1 (draft-cardwell-iccrg-bbr-congestion-control-00): paces at the bottleneck's measured
 * bandwidth, and keeps about one bandwidth-delay product in flight, whatever is lost.
 */
export class Bbr extends CongestionControl {
  /** @internal */
  static readonly optionSet = OPTIONS;

  #mode: BbrMode = "startup";
  /** The highest delivery rate of each recent round trip. */
  readonly #rates: number[] = Array(BANDWIDTH_ROUNDS).fill(0);
  readonly #extraAcked: ExtraAcked | undefined;
  #round = 0;
  #bandwidth = 0;
  #minRtt = Number.POSITIVE_INFINITY;
  #minRttAt = 0;
  #initialWindow = 0;
  #isPipeFull = false;
  #fullBandwidth = 0;
  #flatRounds = 0;
  #cycleIndex = 0;
  #cycleStart = 0;
  #probeRttEnd: number | undefined;
  #probeRttRound = 0;
  #savedWindow = 0;
  #lastPhase: CongestionPhase = "open";
  #conservingUntilRound = -1;
  #isRestarting = false;
  #stream: RandomStream | undefined;

  constructor(options: BbrOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== Bbr);
    if (options.extraAcked) this.#extraAcked = new ExtraAcked();
  }

  /** What it is doing now. */
  get mode(): BbrMode {
    return this.#mode;
  }

  /** Its estimate of the bottleneck's bandwidth, in bits of payload per second. */
  get bandwidth(): number {
    return this.#bandwidth;
  }

  override get ownsWindow(): boolean {
    return true;
  }

  override start(state: CongestionState): void {
    this.#initialWindow = state.cwnd;
    this.#minRttAt = state.now;
    state.pacingRate = (STARTUP_GAIN * state.cwnd * 8e9) / (state.smoothedRtt || 1e6);
  }

  override observe(state: CongestionState, ack: AckSample): void {
    this.#updateBandwidth(ack);
    this.#extraAcked?.observe(state, ack, this.#bandwidth, false);
    this.#updateMode(state, ack);
    this.#updateMinRtt(state, ack);
    const rate = this.#pacingGain * this.#bandwidth;
    if (rate > 0 && (this.#isPipeFull || rate > state.pacingRate)) state.pacingRate = rate;
    this.#updateWindow(state, ack);
  }

  override grow(): void {}

  /** §4.3.4.4: it resumes at the known bandwidth, and the pause has done the job of ProbeRTT. */
  override restartFromIdle(state: CongestionState): void {
    this.#isRestarting = true;
    this.#extraAcked?.restart(state.now);
    if (this.#mode === "probe-bandwidth") state.pacingRate = this.#bandwidth;
    else if (this.#mode === "probe-rtt" && this.#probeRttEnd !== undefined && state.now > this.#probeRttEnd)
      this.#leaveProbeRtt(state);
  }

  override reduce(state: CongestionState): number {
    this.#saveWindow(state);
    return state.ssthresh;
  }

  get #pacingGain(): number {
    if (this.#mode === "startup") return STARTUP_GAIN;
    if (this.#mode === "drain") return 1 / STARTUP_GAIN;
    return this.#mode === "probe-rtt" ? 1 : (GAIN_CYCLE[this.#cycleIndex] as number);
  }

  /** §4.2.3.2: `gain` bandwidth-delay products, and room for delayed ACKs. */
  #inFlightTarget(gain: number, mss: number): number {
    if (this.#minRtt === Number.POSITIVE_INFINITY) return this.#initialWindow;
    return (gain * this.#bandwidth * this.#minRtt) / 8e9 + 3 * mss;
  }

  /** §4.1.1: the highest rate of the last ten round trips. One measured while data ran short can only raise it. */
  #updateBandwidth({ isRoundStart, deliveryRate, isAppLimited }: AckSample): void {
    const rates = this.#rates;
    if (isRoundStart) rates[++this.#round % BANDWIDTH_ROUNDS] = 0;
    if (deliveryRate === 0 || (isAppLimited && deliveryRate < this.#bandwidth)) return;
    const slot = this.#round % BANDWIDTH_ROUNDS;
    if (deliveryRate <= (rates[slot] as number)) return;
    rates[slot] = deliveryRate;
    this.#bandwidth = Math.max(...rates);
  }

  #updateMode(state: CongestionState, ack: AckSample): void {
    const { mss, now } = state;
    if (this.#mode === "probe-bandwidth" && this.#isCyclePhaseOver(state, ack)) {
      this.#cycleIndex = (this.#cycleIndex + 1) % GAIN_CYCLE.length;
      this.#cycleStart = now;
    }
    // §4.3.2.2: the pipe is full after three round trips without a quarter more.
    if (!this.#isPipeFull && ack.isRoundStart && !ack.isAppLimited) {
      const hasGrown = this.#bandwidth >= 1.25 * this.#fullBandwidth;
      if (hasGrown) this.#fullBandwidth = this.#bandwidth;
      this.#flatRounds = hasGrown ? 0 : this.#flatRounds + 1;
      this.#isPipeFull = this.#flatRounds >= 3;
    }
    if (this.#mode === "startup" && this.#isPipeFull) this.#mode = "drain";
    if (this.#mode === "drain" && state.bytesInFlight <= this.#inFlightTarget(1, mss)) this.#cruise(state);
  }

  /** §4.3.4.3. */
  #isCyclePhaseOver({ now, mss }: CongestionState, { lostBytes, priorInFlight }: AckSample): boolean {
    const gain = this.#pacingGain;
    const hasLastedARoundTrip = now - this.#cycleStart > this.#minRtt;
    if (gain > 1)
      return hasLastedARoundTrip && (lostBytes > 0 || priorInFlight >= this.#inFlightTarget(gain, mss));
    return hasLastedARoundTrip || (gain < 1 && priorInFlight <= this.#inFlightTarget(1, mss));
  }

  /** Flows start the cycle at random places, but never with the phase that drains. */
  #cruise(state: CongestionState): void {
    this.#stream ??= state.openStream();
    this.#mode = "probe-bandwidth";
    this.#cycleIndex = (2 + Math.floor(this.#stream.next() * 7)) % GAIN_CYCLE.length;
    this.#cycleStart = state.now;
  }

  /** §4.1.2 and §4.3.5. */
  #updateMinRtt(state: CongestionState, { rtt }: AckSample): void {
    const { now } = state;
    const isStale = now > this.#minRttAt + RTT_LIFETIME;
    if (rtt >= 0 && (rtt < this.#minRtt || isStale)) {
      this.#minRtt = rtt;
      this.#minRttAt = now;
    }
    const isRestarting = this.#isRestarting;
    this.#isRestarting &&= rtt < 0;
    if (isStale && this.#mode !== "probe-rtt" && !isRestarting) {
      this.#saveWindow(state);
      this.#mode = "probe-rtt";
      this.#probeRttEnd = undefined;
    }
    if (this.#mode !== "probe-rtt") return;
    state.markAppLimited();
    if (this.#probeRttEnd === undefined) {
      if (state.bytesInFlight > LEAST_SEGMENTS * state.mss) return;
      this.#probeRttEnd = now + PROBE_RTT_DURATION;
      this.#probeRttRound = this.#round;
    } else if (now > this.#probeRttEnd && this.#round > this.#probeRttRound) {
      this.#leaveProbeRtt(state);
    }
  }

  #leaveProbeRtt(state: CongestionState): void {
    this.#minRttAt = state.now;
    state.cwnd = Math.max(state.cwnd, this.#savedWindow);
    if (this.#isPipeFull) this.#cruise(state);
    else this.#mode = "startup";
  }

  #saveWindow({ cwnd }: CongestionState): void {
    const isHeldDown =
      this.#mode === "probe-rtt" || this.#lastPhase === "recovery" || this.#lastPhase === "loss";
    this.#savedWindow = isHeldDown ? Math.max(this.#savedWindow, cwnd) : cwnd;
  }

  /** §4.2.3.4 to §4.2.3.6. */
  #updateWindow(state: CongestionState, { deliveredBytes, lostBytes }: AckSample): void {
    const { mss, phase, bytesInFlight } = state;
    let window = Math.max(state.cwnd - lostBytes, mss);
    if (phase === "recovery" && this.#lastPhase !== "recovery") {
      window = bytesInFlight + Math.max(deliveredBytes, mss);
      this.#conservingUntilRound = this.#round;
    } else if (phase === "open" && (this.#lastPhase === "recovery" || this.#lastPhase === "loss")) {
      window = Math.max(window, this.#savedWindow);
    }
    this.#lastPhase = phase;
    const extra = this.#isPipeFull ? (this.#extraAcked?.bytes ?? 0) : 0;
    const target = this.#inFlightTarget(this.#mode === "probe-bandwidth" ? 2 : STARTUP_GAIN, mss) + extra;
    if (phase === "recovery" && this.#round <= this.#conservingUntilRound)
      window = Math.max(window, bytesInFlight + deliveredBytes);
    else if (this.#isPipeFull) window = Math.min(window + deliveredBytes, target);
    else if (window < target || state.delivered < this.#initialWindow) window += deliveredBytes;
    state.cwnd = this.#mode === "probe-rtt" ? LEAST_SEGMENTS * mss : Math.max(window, LEAST_SEGMENTS * mss);
  }
}
