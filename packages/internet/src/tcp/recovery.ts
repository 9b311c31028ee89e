import type { RandomStream, Simulator, Time } from "@packetloom/core";
import type {
  AckSample,
  CongestionControl,
  CongestionPhase,
  CongestionSignal,
  CongestionState,
} from "./congestion/congestion-control.js";
import type { DeliveryMeter } from "./delivery-meter.js";
import type { RttEstimator } from "./rtt.js";
import type { Scoreboard } from "./scoreboard.js";

const DUPLICATE_THRESHOLD = 3;

/** The threshold before any congestion: above every window that TCP can advertise. */
export const NO_THRESHOLD = 2 ** 32 - 1;

function isNumber(value: number): boolean {
  return value <= Number.POSITIVE_INFINITY;
}

/** An {@link AckSample} as the sender fills it in. */
export class Sample implements AckSample {
  ackedBytes = 0;
  deliveredBytes = 0;
  lostBytes = 0;
  priorInFlight = 0;
  rtt = -1;
  deliveryRate = 0;
  isAppLimited = false;
  isCwndLimited = false;
  isRoundStart = false;
  isMarked = false;
  /** Whether it is a duplicate ACK as RFC 5681 §2 defines one. */
  isDuplicate = false;
}

/** What recovery works on. */
export interface RecoveryParts {
  readonly simulator: Simulator;
  readonly name: string;
  readonly control: CongestionControl;
  readonly scoreboard: Scoreboard;
  readonly meter: DeliveryMeter;
  readonly rtt: RttEstimator;
  readonly hasSack: boolean;
}

/**
 * Decides what is lost and how much may be in flight. With SACK that is RFC 6675 and proportional rate
 * reduction (RFC 6937); without, NewReno (RFC 6582). The congestion control chooses the sizes.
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
  readonly #parts: RecoveryParts;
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
  #flightAtLoss = 0;
  #deliveredSinceLoss = 0;
  #sentSinceLoss = 0;
  #stream: RandomStream | undefined;

  constructor(parts: RecoveryParts) {
    this.#parts = parts;
    this.#control = parts.control;
    this.#scoreboard = parts.scoreboard;
  }

  get now(): Time {
    return this.#parts.simulator.now;
  }

  get bytesInFlight(): number {
    return Math.max(0, this.#scoreboard.inFlight - this.#assumedDelivered);
  }

  get flightSize(): number {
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
    this.#stream ??= this.#parts.simulator.randomStream(this.#parts.name);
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
    this.#sentSinceLoss += bytes;
  }

  /** Takes an ACK that the scoreboard has already seen. */
  onAck(ack: Sample): void {
    const scoreboard = this.#scoreboard;
    const { lostBytes } = scoreboard;

    this.#justAcked = ack.ackedBytes;
    if (this.phase !== "open") this.#checkForEnd();
    if (this.#parts.hasSack) scoreboard.detectLosses();
    else this.#countDuplicates(ack);
    const { resentBytes } = scoreboard;
    const lostAgainAt = scoreboard.detectLostRetransmissions();
    ack.lostBytes = scoreboard.lostBytes - lostBytes + resentBytes - scoreboard.resentBytes;
    // RFC 5681 §4.3: the loss of a retransmission that was sent since the last reduction is a new sign of congestion.
    if (this.phase === "recovery" && lostAgainAt >= this.#recoveryPoint && !this.#control.ownsWindow) {
      this.cwnd = this.ssthresh;
      this.phase = "open";
    }
    if (scoreboard.lostBytes > 0 && (this.phase === "open" || this.phase === "reducing"))
      this.#enterRecovery();
    const { cwnd, ssthresh } = this;
    this.#control.observe(this, ack);
    this.#keepNumbers("observe", cwnd, ssthresh);
    if (ack.isMarked && this.phase === "open" && scoreboard.una > this.#recoveryPoint) this.#reduceForMark();
    if (this.#control.ownsWindow) return;
    if (this.phase === "recovery") {
      if (this.#parts.hasSack) this.#reduceProportionally(ack.deliveredBytes);
    } else if (this.phase !== "reducing" && ack.ackedBytes > 0 && ack.isCwndLimited) {
      const { cwnd, ssthresh } = this;
      this.#control.grow(this, ack);
      this.#keepNumbers("grow", cwnd, ssthresh);
    }
  }

  onTimeout(): void {
    this.#justAcked = 0;
    // RFC 5681 §4.3: a timeout in fast recovery is a second sign of congestion. §3.1: further timeouts of that data are not.
    if (this.phase === "recovery" && !this.#control.ownsWindow) this.cwnd = this.ssthresh;
    if (this.phase !== "loss" || !this.#wasTimeout) this.#lowerThreshold("timeout");
    this.phase = "loss";
    this.cwnd = this.mss;
    this.#recoveryPoint = this.#scoreboard.next;
    this.#wasTimeout = true;
    this.#forgetFlight();
    this.#scoreboard.loseAll();
  }

  /** For data that must go again although there was no congestion. Its loss then reduces nothing. */
  excuseLosses(): void {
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

  #forgetFlight(): void {
    this.#duplicates = 0;
    this.#assumedDelivered = 0;
    this.isRetransmissionDue = true;
  }

  #checkForEnd(): void {
    const { una, outstanding } = this.#scoreboard;
    // Marks are echoed until the receiver sees CWR, which is on the first segment past the recovery point.
    if (una < this.#recoveryPoint + (this.phase === "reducing" ? 1 : 0)) return;
    if (this.phase === "recovery" && !this.#control.ownsWindow) {
      // RFC 6582 §3.2, step 3: with little in flight, slow start rebuilds the window and avoids a burst.
      this.cwnd = this.#parts.hasSack
        ? this.ssthresh
        : Math.min(this.ssthresh, Math.max(outstanding, this.mss) + this.mss);
    }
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
    const { cwnd, flightSize } = this;
    this.ssthresh = Math.max(2 * this.mss, this.#control.reduce(this, signal));
    this.#keepNumbers("reduce", cwnd, Math.max(2 * this.mss, flightSize / 2));
    this.isCwrDue = true;
  }

  #enterRecovery(): void {
    // RFC 3168 §6.1.2: a mark and a loss in one window are one congestion event.
    if (this.phase === "open" || this.#control.ownsWindow) this.#lowerThreshold("loss");
    if (!this.#control.ownsWindow) this.cwnd = Math.min(this.cwnd, this.ssthresh);
    this.phase = "recovery";
    this.isRetransmissionDue = true;
    this.#recoveryPoint = this.#scoreboard.next;
    this.#wasTimeout = false;
    this.#partialAcks = 0;
    this.#flightAtLoss = this.#scoreboard.outstanding;
    this.#deliveredSinceLoss = 0;
    this.#sentSinceLoss = 0;
  }

  #reduceForMark(): void {
    this.#lowerThreshold("ecn");
    if (!this.#control.ownsWindow) this.cwnd = Math.min(this.cwnd, this.ssthresh);
    this.phase = "reducing";
    this.#recoveryPoint = this.#scoreboard.next;
    this.#wasTimeout = false;
  }

  /** RFC 6937 §3, with the slow-start reduction bound. */
  #reduceProportionally(deliveredBytes: number): void {
    this.#deliveredSinceLoss += deliveredBytes;
    const pipe = this.bytesInFlight;
    const allowed =
      pipe > this.ssthresh
        ? Math.ceil((this.#deliveredSinceLoss * this.ssthresh) / this.#flightAtLoss) - this.#sentSinceLoss
        : Math.min(
            this.ssthresh - pipe,
            Math.max(this.#deliveredSinceLoss - this.#sentSinceLoss, deliveredBytes) + this.mss,
          );
    this.cwnd = Math.max(this.mss, pipe + Math.max(0, allowed));
  }
}
