import type { RandomStream, Simulator, Time } from "@packetloom/core";
import type { Sample } from "./ack-sample.js";
import type {
  CongestionControl,
  CongestionPhase,
  CongestionSignal,
  CongestionState,
} from "./congestion/congestion-control.js";
import type { DeliveryMeter } from "./delivery-meter.js";
import { ForwardRto } from "./forward-rto.js";
import { Hindsight } from "./hindsight.js";
import type { TcpSettings } from "./options.js";
import type { Rack } from "./rack.js";
import type { RttEstimator } from "./rtt.js";
import type { Scoreboard } from "./scoreboard.js";
import { type WindowRule, windowRuleFor } from "./window-rule.js";

const DUPLICATE_THRESHOLD = 3;
/** So that 0.7 of 10 segments is 7. */
const ROUNDING_ERROR = 1e-9;

/** The threshold before any congestion: above every window that TCP can advertise. */
export const NO_THRESHOLD = 2 ** 32 - 1;

function isNumber(value: number): boolean {
  return value <= Number.POSITIVE_INFINITY;
}

/** What recovery works on. */
export interface RecoveryParts {
  readonly simulator: Simulator;
  /** What its random stream is named after. */
  readonly streamOwner: { readonly name: string };
  readonly control: CongestionControl;
  readonly scoreboard: Scoreboard;
  readonly meter: DeliveryMeter;
  readonly rtt: RttEstimator;
  readonly hasSack: boolean;
  readonly rack: Rack | undefined;
  readonly settings: TcpSettings;
}

/**
 * Decides what is lost and how much may be in flight. With SACK that is RFC 6675 or
 * RACK; without, NewReno (RFC 6582). The congestion control chooses the sizes.
 */
export class Recovery implements CongestionState {
  cwnd = 0;
  ssthresh = NO_THRESHOLD;
  pacingRate = 0;
  mss = 0;
  phase: CongestionPhase = "open";
  /** Whether the next retransmission goes out whatever the window. */
  isRetransmissionDue = false;
  /** Whether the next new segment tells the receiver that the window was reduced (RFC 3168 §6.1.2). */
  isCwrDue = false;
  /** In how many nanoseconds RACK wants to look again; 0 if it does not. */
  reorderingWait = 0;
  readonly countsWholeSegments: boolean;
  readonly hindsight: Hindsight | undefined;
  readonly forwardRto: ForwardRto | undefined;
  readonly #parts: RecoveryParts;
  readonly #rule: WindowRule;
  readonly #control: CongestionControl;
  readonly #scoreboard: Scoreboard;
  /** Where the data ended when the window was last reduced. */
  #recoveryPoint = 0;
  #wasTimeout = false;
  #duplicates = 0;
  /** Without SACK, each duplicate ACK stands for a segment that has left the network. This does the job of inflating the window. */
  #assumedDelivered = 0;
  #partialAcks = 0;
  #justAcked = 0;
  #reportedLosses = 0;
  /** From before the last reduction. */
  #priorCwnd = 0;
  #priorSsthresh = 0;
  #stream: RandomStream | undefined;

  constructor(parts: RecoveryParts) {
    this.#parts = parts;
    this.#control = parts.control;
    this.#scoreboard = parts.scoreboard;
    this.countsWholeSegments = parts.settings.wholeSegments;
    this.#rule = windowRuleFor(parts.control, this.countsWholeSegments);
    if (parts.settings.undo) this.hindsight = new Hindsight();
    if (parts.settings.frto) this.forwardRto = new ForwardRto();
  }

  get now(): Time {
    return this.#parts.simulator.now;
  }

  get bytesInFlight(): number {
    return Math.max(0, this.#scoreboard.inFlight - this.#assumedDelivered);
  }

  get flightSize(): number {
    if (this.countsWholeSegments) return this.cwnd - (this.cwnd % this.mss);
    return Math.min(this.cwnd, this.#scoreboard.outstanding + this.#justAcked);
  }

  get delivered(): number {
    return this.#parts.meter.delivered;
  }

  get smoothedRtt(): number {
    return this.#parts.rtt.smoothed;
  }

  /** RFC 6582 §3.2, step 3: only the first partial ACK restarts the timer, so that many losses end in a timeout and not in a crawl. */
  get isImpatient(): boolean {
    return this.phase === "recovery" && this.#partialAcks > 1;
  }

  openStream(): RandomStream {
    this.#stream ??= this.#parts.simulator.randomStream(this.#parts.streamOwner.name);
    return this.#stream;
  }

  start(): void {
    const { cwnd, ssthresh } = this;
    this.#control.start(this);
    this.#keepNumbers("start", cwnd, ssthresh);
  }

  markAppLimited(): void {
    this.#parts.meter.appLimitedUntil = Math.max(1, this.delivered + this.bytesInFlight);
  }

  countSent(bytes: number): void {
    this.#rule.countSent(bytes);
  }

  /** Takes an ACK that the scoreboard has already seen. */
  onAck(ack: Sample): void {
    const scoreboard = this.#scoreboard;
    this.#justAcked = ack.ackedBytes;
    this.reconsider(ack);
    if (this.phase !== "open") this.#checkForEnd();
    this.#findLosses(ack);
    ack.lostBytes = scoreboard.markedBytes - this.#reportedLosses;
    this.#reportedLosses = scoreboard.markedBytes;
    const { cwnd, ssthresh } = this;
    this.#control.observe(this, ack);
    this.#keepNumbers("observe", cwnd, ssthresh);
    if (ack.isMarked && this.phase === "open" && scoreboard.una > this.#recoveryPoint)
      this.reduceWithoutRecovery("ecn", ack);
    if (this.phase === "recovery") {
      if (this.#parts.hasSack) this.#rule.pace(this, ack.deliveredBytes);
    } else if (
      this.phase !== "reducing" &&
      ack.ackedBytes > 0 &&
      ack.isCwndLimited &&
      this.#rule.leadsControl
    ) {
      this.#grow(ack);
    }
  }

  #grow(ack: Sample): void {
    const { cwnd, ssthresh } = this;
    const { ackedBytes } = ack;
    // The ACK that fills a hole covers much that was counted as it arrived.
    if (this.countsWholeSegments) ack.ackedBytes = ack.deliveredBytes;
    this.#control.grow(this, ack);
    ack.ackedBytes = ackedBytes;
    this.#keepNumbers("grow", cwnd, ssthresh);
  }

  /** Undoes the last reduction, if this ACK shows that it was needless. */
  reconsider(ack: Sample): void {
    const { hindsight, forwardRto } = this;
    if (hindsight === undefined && forwardRto === undefined) return;
    const scoreboard = this.#scoreboard;
    const wasTesting = forwardRto?.isTesting;
    const isNeedless =
      hindsight?.showsNeedless(ack, scoreboard) ||
      forwardRto?.showsNeedless(ack, scoreboard, this.#parts.hasSack);
    // RFC 5682 §2.1, 3a: the losses are real, and slow start would have come this far in the two round trips.
    if (wasTesting && !forwardRto.isTesting && !isNeedless) this.#rule.settle(this, 3 * this.mss);
    if (!isNeedless && !ack.isMarked) return;
    hindsight?.end();
    forwardRto?.stop();
    // RFC 4015 §3.4: a mark is congestion whatever became of the segments.
    if (ack.isMarked) return;
    this.cwnd = Math.max(this.cwnd, this.#priorCwnd);
    this.ssthresh = Math.max(this.ssthresh, this.#priorSsthresh);
    this.phase = "open";
    this.#forgetFlight();
    this.isRetransmissionDue = false;
    scoreboard.forgetLosses();
    this.#control.undoReduction(this);
  }

  /** For when {@link reorderingWait} has passed. */
  onReorderingTimer(): void {
    const wasRecovering = this.phase === "recovery";
    this.#justAcked = 0;
    this.#findLosses(undefined);
    if (this.phase === "recovery" && !wasRecovering) this.#rule.pace(this, 0);
  }

  /** For an ECN mark, or a loss that a probe has made good already. */
  reduceWithoutRecovery(signal: CongestionSignal, ack: Sample): void {
    this.#justAcked = ack.ackedBytes;
    this.#lowerThreshold(signal);
    this.hindsight?.end();
    this.#rule.cut(this);
    this.phase = "reducing";
    this.#recoveryPoint = this.#scoreboard.next;
    this.#wasTimeout = false;
  }

  /** Called before new data goes with nothing in flight, `idleTime` nanoseconds after the last. */
  leaveIdle(idleTime: number): void {
    const { rtt, settings, meter } = this.#parts;
    if (meter.appLimitedUntil > 0 && meter.delivered > 0) this.#control.restartFromIdle(this);
    if (idleTime <= rtt.timeout || !settings.slowStartAfterIdle) return;
    // RFC 5681 §4.1: a window that has not been used for a timeout is out of date. RFC 2861 §3.2 lets it fade.
    const restart = Math.min(this.cwnd, settings.initialWindow * this.mss);
    const faded = settings.windowDecay ? this.cwnd / 2 ** Math.floor(idleTime / rtt.timeout) : 0;
    if (settings.windowDecay) this.ssthresh = Math.max(this.ssthresh, 0.75 * this.cwnd);
    this.#rule.settle(this, Math.max(restart, faded));
  }

  onTimeout(): void {
    const isRepeat = this.phase === "loss";
    this.forwardRto?.onTimeout(this.#scoreboard.next, isRepeat || this.phase === "recovery");
    this.#justAcked = 0;
    // RFC 5681 §4.3: a timeout in fast recovery is a second sign of congestion. §3.1: further timeouts of that data are not.
    if (this.phase === "recovery") this.#rule.settle(this, this.ssthresh);
    if (!isRepeat || !this.#wasTimeout) this.#lowerThreshold("timeout");
    this.phase = "loss";
    this.cwnd = this.mss;
    this.#recoveryPoint = this.#scoreboard.next;
    this.#wasTimeout = true;
    this.#forgetFlight();
    this.#scoreboard.loseAll();
  }

  /** For data that must go again although there was no congestion. Its loss then reduces nothing. */
  excuseLosses(): void {
    this.hindsight?.end();
    this.forwardRto?.stop();
    if (this.phase !== "recovery") this.phase = "loss";
    this.#recoveryPoint = this.#scoreboard.next;
    this.#forgetFlight();
  }

  /** Every comparison with NaN is false, so such a window would hold nothing back. */
  #keepNumbers(method: string, cwnd: number, ssthresh: number): void {
    if (isNumber(this.cwnd) && isNumber(this.ssthresh)) return;
    const fault = isNumber(this.cwnd) ? `the threshold ${this.ssthresh}` : `the window ${this.cwnd}`;
    this.#parts.simulator.log.warn(
      "window-not-a-number",
      `${this.#control.constructor.name}.${method} made ${fault}, so TCP kept a number in its place, and the figures are not your model's; check its arithmetic, and that reduce returns bytes`,
    );
    if (!isNumber(this.cwnd)) this.cwnd = cwnd;
    if (!isNumber(this.ssthresh)) this.ssthresh = ssthresh;
  }

  #findLosses(ack: Sample | undefined): void {
    const scoreboard = this.#scoreboard;
    if (this.#parts.rack !== undefined) {
      this.reorderingWait = scoreboard.detectLossesByTime(
        this.now,
        this.phase === "recovery" || this.phase === "loss",
      );
    } else {
      if (this.#parts.hasSack) scoreboard.detectLosses();
      else this.#countDuplicates(ack as Sample);
      const lostAgainAt = scoreboard.detectLostRetransmissions();
      // RFC 5681 §4.3: the loss of a retransmission that was sent since the last reduction is a new sign of congestion.
      if (this.phase === "recovery" && lostAgainAt >= this.#recoveryPoint && this.#rule.leadsControl) {
        this.cwnd = this.ssthresh;
        this.phase = "open";
      }
    }
    if (scoreboard.lostBytes > 0 && (this.phase === "open" || this.phase === "reducing"))
      this.#enterRecovery();
  }

  #forgetFlight(): void {
    this.#duplicates = 0;
    this.#assumedDelivered = 0;
    this.isRetransmissionDue = true;
  }

  #checkForEnd(): void {
    const { una, outstanding } = this.#scoreboard;
    // Marks are echoed until the receiver sees CWR, which is on the first segment past the recovery point.
    if (una < this.#recoveryPoint + (this.phase === "reducing" ? 1 : 0)) return;
    // RFC 6582 §3.2, step 3: with little in flight, slow start rebuilds the window and avoids a burst.
    const rebuilt = this.#parts.hasSack ? this.ssthresh : Math.max(outstanding, this.mss) + this.mss;
    if (this.phase === "recovery") this.#rule.settle(this, Math.min(this.ssthresh, rebuilt));
    if (this.phase !== "reducing") this.#parts.rack?.noteRecoveryEnded();
    this.forwardRto?.stop();
    this.phase = "open";
  }

  #countDuplicates({ ackedBytes, isDuplicate }: Sample): void {
    const scoreboard = this.#scoreboard;
    if (ackedBytes > 0) {
      this.#duplicates = 0;
      this.#assumedDelivered =
        this.phase === "recovery"
          ? Math.max(0, this.#assumedDelivered - Math.max(0, ackedBytes - this.mss))
          : 0;
      if (this.phase !== "recovery") return;
      // A partial ACK shows the next hole.
      this.#partialAcks++;
      scoreboard.loseFirst();
      this.isRetransmissionDue = true;
    } else if (isDuplicate && this.phase !== "loss") {
      this.#assumedDelivered = Math.min(
        this.#assumedDelivered + this.mss,
        Math.max(0, scoreboard.outstanding - this.mss),
      );
      // §4: after a timeout, needless retransmissions bring duplicate ACKs that mean no loss.
      const isEcho = this.#wasTimeout && scoreboard.una <= this.#recoveryPoint;
      if (++this.#duplicates === DUPLICATE_THRESHOLD && !isEcho) scoreboard.loseFirst();
    }
  }

  #lowerThreshold(signal: CongestionSignal): void {
    const { cwnd, flightSize, mss } = this;
    // A timeout within a recovery is undone along with that, or not at all.
    if (this.phase !== "recovery") {
      this.#priorCwnd = cwnd;
      this.#priorSsthresh = this.ssthresh;
      this.hindsight?.begin();
    }
    const reduced = this.#control.reduce(this, signal);
    const isRounded = this.countsWholeSegments && reduced < NO_THRESHOLD;
    this.ssthresh = Math.max(2 * mss, isRounded ? mss * Math.floor(reduced / mss + ROUNDING_ERROR) : reduced);
    this.#keepNumbers("reduce", cwnd, Math.max(2 * this.mss, flightSize / 2));
    this.isCwrDue = true;
  }

  #enterRecovery(): void {
    // RFC 3168 §6.1.2: a mark and a loss in one window are one congestion event.
    if (this.phase === "open" || !this.#rule.leadsControl) this.#lowerThreshold("loss");
    this.#rule.cut(this);
    this.#rule.beginRecovery(this.#scoreboard.outstanding);
    this.phase = "recovery";
    this.isRetransmissionDue = true;
    this.#recoveryPoint = this.#scoreboard.next;
    this.#wasTimeout = false;
    this.#partialAcks = 0;
  }
}
