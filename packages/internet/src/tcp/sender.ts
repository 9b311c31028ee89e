import { type Simulator, type Time, Timer } from "@packetloom/core";
import { TcpFlag, type TcpHeader } from "../wire/tcp.js";
import type { CongestionControl } from "./congestion/congestion-control.js";
import { DeliveryMeter } from "./delivery-meter.js";
import type { Agreement } from "./handshake.js";
import type { TcpSettings } from "./options.js";
import { Recovery, Sample } from "./recovery.js";
import { RttEstimator } from "./rtt.js";
import { NONE, Scoreboard } from "./scoreboard.js";
import type { SegmentWriter } from "./segment-writer.js";
import type { SendBuffer } from "./send-buffer.js";
import type { Tally } from "./stats.js";

/** RFC 9293 §3.8.3 asks for at least 100 s; with backoff this is over ten minutes. */
const MOST_TIMEOUTS = 15;

/** What a sender needs from its connection. */
export interface SenderOwner {
  readonly simulator: Simulator;
  readonly settings: TcpSettings;
  readonly writer: SegmentWriter;
  readonly sendBuffer: SendBuffer;
  readonly control: CongestionControl;
  readonly stats: Tally;
  /** The window or the threshold may have changed. `rtt` is a new sample in nanoseconds, or negative. */
  reportCongestion(rtt: number): void;
  giveUp(): void;
}

/** How the handshake went. */
export interface Opening {
  /** In nanoseconds; negative if the SYN had to be repeated. */
  readonly rtt: number;
  readonly peerWindow: number;
}

/** The sending half of an open connection: what goes out when, and the timers for that. */
export class Sender {
  readonly recovery: Recovery;
  readonly scoreboard: Scoreboard;
  readonly rtt: RttEstimator;
  retransmissions = 0;
  readonly #owner: SenderOwner;
  readonly #simulator: Simulator;
  readonly #buffer: SendBuffer;
  readonly #writer: SegmentWriter;
  readonly #agreement: Agreement;
  readonly #meter = new DeliveryMeter();
  readonly #sample = new Sample();
  /** For retransmission or, with nothing outstanding, for probing the window. */
  readonly #timer: Timer;
  #pacingTimer: Timer | undefined;
  #timeouts = 0;
  #peerWindow = 0;
  #largestPeerWindow = 0;
  /** The peer's place in its own stream when it last set the window. */
  #windowPlace = 0;
  #cwndLimitedUntil = 0;
  #lastSentAt = 0;
  /** Since when a buffer has kept it from sending; negative if none does. */
  #bufferLimitedSince = -1;
  #nextSendAt = 0;

  constructor(owner: SenderOwner, agreement: Agreement, opening: Opening) {
    const { simulator, settings, control, writer } = owner;
    this.#owner = owner;
    this.#simulator = simulator;
    this.#buffer = owner.sendBuffer;
    this.#writer = writer;
    this.#agreement = agreement;
    this.#timer = new Timer(simulator, () => this.#onTimer(), writer.node.id);
    this.#peerWindow = opening.peerWindow;
    this.#largestPeerWindow = opening.peerWindow;
    this.#lastSentAt = simulator.now;
    // After a lost SYN: RFC 6298 §5.7 for the timeout, and RFC 5681 §3.1 for the window.
    this.rtt = new RttEstimator(settings.minRto, 3e9);
    if (opening.rtt >= 0) this.rtt.add(opening.rtt);
    this.scoreboard = new Scoreboard(this.#meter);
    const { scoreboard, rtt } = this;
    this.recovery = new Recovery({
      simulator,
      name: writer.name,
      control,
      scoreboard,
      meter: this.#meter,
      rtt,
      hasSack: agreement.hasSack,
    });
    this.recovery.mss = agreement.mss;
    this.recovery.cwnd = agreement.mss * (opening.rtt < 0 ? 1 : settings.initialWindow);
    this.recovery.start();
  }

  get isFinAcknowledged(): boolean {
    return this.scoreboard.una > this.#buffer.end;
  }

  /** Takes the acknowledgment, window and SACK blocks of a segment at `place` in the peer's stream. `ack` is at most `next`. */
  onAck(header: TcpHeader, ack: number, place: number, isBare: boolean): void {
    const { scoreboard, recovery } = this;
    if (ack < scoreboard.una) return;
    const sample = this.#sample;
    const window = header.window * this.#agreement.peerScale;
    const wasShut = this.#peerWindow === 0;
    sample.isDuplicate = isBare && ack === scoreboard.una && window === this.#peerWindow && !wasShut;
    // RFC 9293 §3.10.7.4: an older segment does not bring back an older window.
    if (place >= this.#windowPlace || ack > scoreboard.una) this.#setWindow(window, place);
    if (this.#peerWindow === 0) this.#timeouts = 0;
    else if (wasShut) this.#reopen(ack);
    if (scoreboard.outstanding === 0) return;

    sample.ackedBytes = ack - scoreboard.una;
    sample.priorInFlight = recovery.bytesInFlight;
    sample.isCwndLimited = scoreboard.una < this.#cwndLimitedUntil;
    sample.isMarked = this.#agreement.hasEcn && (header.flags & TcpFlag.ece) !== 0;
    this.#measure(header, ack, sample);
    recovery.onAck(sample);
    if (sample.ackedBytes > 0) {
      const { stats } = this.#owner;
      stats.acknowledgedBytes += sample.ackedBytes;
      if (this.#bufferLimitedSince >= 0) stats.bufferLimitedBytes += sample.ackedBytes;
      this.#buffer.release(ack);
      this.#timeouts = 0;
      // RFC 6298 §5.2 and §5.3.
      if (scoreboard.outstanding === 0) this.#timer.cancel();
      else if (!recovery.isImpatient) this.#timer.start(this.rtt.timeout);
    }
    this.#owner.reportCongestion(sample.rtt);
  }

  /** Sends all that the windows and the pace allow. */
  output(): void {
    const { scoreboard, recovery } = this;
    if (this.#bufferLimitedSince >= 0)
      this.#owner.stats.bufferLimitedTime += this.#simulator.now - this.#bufferLimitedSince;
    this.#bufferLimitedSince = -1;
    for (;;) {
      let segment = scoreboard.nextLost();
      const fresh = segment === NONE ? this.#freshLength() : 0;
      if (segment === NONE && fresh === 0 && recovery.phase === "recovery")
        segment = scoreboard.nextDoubtful();
      if (segment === NONE && fresh === 0) break;
      const length = segment === NONE ? fresh : scoreboard.lengthOf(segment);
      if (!(segment !== NONE && recovery.isRetransmissionDue) && !this.#mayTransmit(length)) return;
      if (segment === NONE) this.#sendFresh(fresh);
      else this.#resend(segment);
    }
    const most = Math.min(this.#owner.settings.buffer, this.#largestPeerWindow);
    if (recovery.phase === "open" && scoreboard.outstanding + recovery.mss > most)
      this.#bufferLimitedSince = this.#simulator.now;
    if (scoreboard.next >= this.#buffer.end) recovery.markAppLimited();
    else if (!this.#timer.isPending) this.#timer.start(this.rtt.timeout);
  }

  /** Takes a smaller segment size, for a path that has refused the present one (RFC 1191 §6.4). */
  lowerMss(mss: number): void {
    const { recovery } = this;
    if (mss >= recovery.mss) return;
    recovery.cwnd *= mss / recovery.mss;
    recovery.mss = mss;
    this.scoreboard.recut(mss, this.#simulator.now);
    recovery.excuseLosses();
    this.output();
  }

  stop(): void {
    this.#timer.cancel();
    this.#pacingTimer?.cancel();
  }

  #setWindow(window: number, place: number): void {
    this.#peerWindow = window;
    this.#windowPlace = place;
    if (window > this.#largestPeerWindow) this.#largestPeerWindow = window;
  }

  /** The peer's window has opened, and a probe that it refused can go again at once. */
  #reopen(ack: number): void {
    this.rtt.forgetBackoff();
    this.#timer.cancel();
    if (ack === this.scoreboard.next) return;
    this.scoreboard.loseAll();
    this.recovery.excuseLosses();
  }

  #measure({ sackEdges, timestampEcho }: TcpHeader, ack: number, sample: Sample): void {
    const { scoreboard } = this;
    const { now } = this.#simulator;
    const meter = this.#meter;
    meter.beginAck();
    scoreboard.acknowledge(ack);
    if (sackEdges !== undefined && this.#agreement.hasSack) {
      for (let at = 0; at < sackEdges.length; at += 2) {
        scoreboard.sack(
          this.#writer.ownPlace(sackEdges[at] as number, ack),
          this.#writer.ownPlace(sackEdges[at + 1] as number, ack),
        );
      }
    }
    meter.endAck(now);
    // Karn's rule; but a timestamp says which transmission arrived (RFC 7323 §4).
    const isClear = meter.oldestSentAt >= 0 && !meter.hasRetransmission;
    sample.rtt = isClear ? now - meter.oldestSentAt : -1;
    if (isClear) this.rtt.add(sample.rtt);
    else if (sample.ackedBytes > 0 && timestampEcho !== undefined) this.#addEchoedRtt(timestampEcho);
    sample.deliveredBytes = meter.newBytes;
    sample.deliveryRate = isClear ? meter.rate : 0;
    sample.isAppLimited = meter.isAppLimited;
    sample.isRoundStart = meter.isRoundStart;
  }

  #addEchoedRtt(echo: number): void {
    const age = this.#writer.ageOfEcho(echo);
    if (age >= 0) this.rtt.add(age);
  }

  /** How many places, the FIN's included, the next new segment should take; 0 if it is to wait. */
  #freshLength(): number {
    const { next, una } = this.scoreboard;
    const { end, isEnded } = this.#buffer;
    const { mss } = this.recovery;
    const waiting = end - next;
    if (waiting <= 0) return waiting === 0 && isEnded ? 1 : 0;
    const length = Math.min(waiting, mss, una + this.#peerWindow - next);
    if (length === waiting && isEnded) return length + 1;
    if (length === mss) return length;
    // RFC 9293 §3.8.6.2.1 and §3.7.4: no small segment while more data or more window is to come.
    if (length <= 0 || (this.#owner.settings.nagle && next > una)) return 0;
    return length === waiting || 2 * length >= this.#largestPeerWindow ? length : 0;
  }

  #mayTransmit(length: number): boolean {
    const { recovery, scoreboard } = this;
    const { now } = this.#simulator;
    if (scoreboard.outstanding === 0) this.#leaveIdle(now);
    const inFlight = recovery.bytesInFlight;
    if (inFlight > 0 && inFlight + Math.min(length, recovery.mss) > recovery.cwnd) {
      this.#cwndLimitedUntil = scoreboard.next;
      return false;
    }
    if (now >= this.#nextSendAt) return true;
    // Pacing keeps a window from filling, but one that is half in use still counts.
    if (2 * inFlight >= recovery.cwnd) this.#cwndLimitedUntil = scoreboard.next;
    this.#pacingTimer ??= new Timer(this.#simulator, () => this.output(), this.#writer.node.id);
    if (!this.#pacingTimer.isPending) this.#pacingTimer.start(Math.ceil(this.#nextSendAt - now) as Time);
    return false;
  }

  /** RFC 5681 §4.1: a window that has not been used for a timeout is out of date. */
  #leaveIdle(now: number): void {
    const { recovery } = this;
    this.#meter.restart(now);
    if (now - this.#lastSentAt <= this.rtt.timeout || this.#owner.control.ownsWindow) return;
    recovery.cwnd = Math.min(recovery.cwnd, this.#owner.settings.initialWindow * recovery.mss);
  }

  #sendFresh(length: number): void {
    const { scoreboard, recovery } = this;
    const start = scoreboard.next;
    const isFirstOutstanding = scoreboard.outstanding === 0;
    scoreboard.add(length, this.#simulator.now);
    // RFC 3168 §6.1.5 and §6.1.6: neither retransmissions nor probes may be marked.
    const isMarkable = this.#agreement.hasEcn && start < this.#buffer.end && this.#peerWindow > 0;
    const flags = isMarkable && recovery.isCwrDue ? TcpFlag.cwr : 0;
    if (isMarkable) recovery.isCwrDue = false;
    if (isFirstOutstanding) this.#timer.start(this.rtt.timeout);
    this.#transmit(start, length, flags, isMarkable);
  }

  #resend(segment: number): void {
    const { scoreboard } = this;
    this.retransmissions++;
    this.#owner.stats.retransmissions++;
    this.recovery.isRetransmissionDue = false;
    scoreboard.resend(segment, this.#simulator.now);
    // RFC 6675 §6: the oldest segment gets a whole timeout for its second try.
    if (!this.#timer.isPending || (segment === scoreboard.first && !this.recovery.isImpatient))
      this.#timer.start(this.rtt.timeout);
    this.#transmit(scoreboard.startOf(segment), scoreboard.lengthOf(segment), 0, false);
  }

  #transmit(start: number, length: number, extraFlags: number, isMarkable: boolean): void {
    const { recovery } = this;
    const { now } = this.#simulator;
    const { end } = this.#buffer;
    const size = Math.min(length, end - start);
    const flags =
      extraFlags | (size < length ? TcpFlag.fin : 0) | (size > 0 && start + size === end ? TcpFlag.psh : 0);
    const rate = recovery.pacingRate || (this.#owner.settings.pacing ? this.#windowPace() : 0);
    if (rate > 0) this.#nextSendAt = Math.max(this.#nextSendAt, now - 1) + (size * 8e9) / rate;
    this.#lastSentAt = now;
    recovery.countSent(length);
    this.#writer.send(start, flags, this.#buffer.read(start, size), recovery.mss - size, isMarkable);
  }

  /** A window in each round trip, and enough more for the window to grow. */
  #windowPace(): number {
    const { cwnd, ssthresh, smoothedRtt } = this.recovery;
    return smoothedRtt === 0 ? 0 : ((cwnd < ssthresh ? 2 : 1.2) * cwnd * 8e9) / smoothedRtt;
  }

  #onTimer(): void {
    const { scoreboard } = this;
    if (++this.#timeouts > MOST_TIMEOUTS) {
      this.#owner.giveUp();
      return;
    }
    if (scoreboard.outstanding > 0 || this.#peerWindow === 0) this.rtt.backOff();
    if (scoreboard.outstanding === 0) {
      // RFC 9293 §3.8.6.1: one byte probes a shut window; a small window gets what fits.
      this.#meter.restart(this.#simulator.now);
      this.#sendFresh(
        Math.max(1, Math.min(this.#peerWindow, this.recovery.mss, this.#buffer.end - scoreboard.next)),
      );
    } else if (this.#peerWindow === 0) {
      this.#resend(scoreboard.first);
    } else {
      this.#owner.stats.timeouts++;
      this.recovery.onTimeout();
      this.#owner.reportCongestion(-1);
      this.output();
    }
  }
}
