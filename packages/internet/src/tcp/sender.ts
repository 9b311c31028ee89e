import { type Simulator, type Time, Timer } from "@packetloom/core";
import { TcpFlag, type TcpHeader } from "../wire/tcp.js";
import { AckReader } from "./ack-reader.js";
import { Sample } from "./ack-sample.js";
import type { CongestionControl } from "./congestion/congestion-control.js";
import type { Agreement } from "./handshake.js";
import type { TcpSettings } from "./options.js";
import { Recovery } from "./recovery.js";
import { RttEstimator } from "./rtt.js";
import { NONE, type Scoreboard } from "./scoreboard.js";
import type { SegmentWriter } from "./segment-writer.js";
import type { SendBuffer } from "./send-buffer.js";
import { SendGate } from "./send-gate.js";
import type { Tally } from "./stats.js";
import { TailProbe } from "./tail-probe.js";

/** RFC 9293 §3.8.3 asks for at least 100 s; with backoff this is over ten minutes. */
const MOST_TIMEOUTS = 15;
/** A send buffer that grows holds so many windows. */
const WINDOWS_BUFFERED = 3;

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
  readonly #reader: AckReader;
  readonly #gate: SendGate;
  readonly #probe: TailProbe | undefined;
  readonly #sample = new Sample();
  /** For retransmission or a tail loss probe or, with nothing outstanding, for probing the window. */
  readonly #timer: Timer;
  #isTimingProbe = false;
  #timeoutAt = 0;
  #reorderingTimer: Timer | undefined;
  #timeouts = 0;
  #peerWindow = 0;
  #largestPeerWindow = 0;
  /** The peer's place in its own stream when it last set the window. */
  #windowPlace = 0;
  #cwndLimitedUntil = 0;
  #lastSentAt = 0;
  /** Since when a buffer has kept it from sending; negative if none does. */
  #bufferLimitedSince = -1;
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
    // Its 3 s are three times a SYN's timeout, and so shrink with that.
    const rtt = new RttEstimator(
      settings.minRto,
      Math.min(3e9, 3 * settings.synTimeout),
      settings.additiveMinRto,
    );
    if (opening.rtt >= 0) {
      rtt.add(opening.rtt);
      rtt.least = opening.rtt;
    }
    this.rtt = rtt;
    this.#reader = new AckReader(writer, rtt, settings.rack);
    const { scoreboard, meter, rack } = this.#reader;
    const { hasSack } = agreement;
    this.scoreboard = scoreboard;
    this.recovery = new Recovery({
      simulator,
      streamOwner: writer,
      control,
      scoreboard,
      meter,
      rtt,
      hasSack,
      rack,
      settings,
    });
    this.#gate = new SendGate(settings, this.recovery, writer, () => this.output());
    if (settings.tailLossProbe && hasSack) this.#probe = new TailProbe();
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
    const wasIdle = scoreboard.outstanding === 0;

    sample.ackedBytes = ack - scoreboard.una;
    sample.priorInFlight = recovery.bytesInFlight;
    sample.isCwndLimited = scoreboard.una < this.#cwndLimitedUntil;
    sample.isMarked = this.#agreement.hasEcn && (header.flags & TcpFlag.ece) !== 0;
    this.#reader.read(header, ack, this.#simulator.now, sample);
    if (this.#probe?.showsRepair(sample, ack) && recovery.phase === "open")
      recovery.reduceWithoutRecovery("loss", sample);
    // Without RACK, one SACK would show nothing, although the probe left two round trips after the rest.
    if (this.#reader.rack === undefined && this.#probe?.hasOvertaken(scoreboard)) scoreboard.loseHoles();
    if (wasIdle) {
      // The report of a duplicate often comes after all is acknowledged.
      if (sample.duplicateEnd === 0) return;
      recovery.reconsider(sample);
    } else {
      recovery.onAck(sample);
      if (this.#reader.rack ?? this.#probe) this.#watchReordering();
    }
    if (sample.ackedBytes > 0) {
      const { stats } = this.#owner;
      stats.acknowledgedBytes += sample.ackedBytes;
      if (this.#bufferLimitedSince >= 0) stats.bufferLimitedBytes += sample.ackedBytes;
      this.#buffer.release(ack);
      if (this.#owner.settings.growingBuffers) this.#buffer.growTo(WINDOWS_BUFFERED * recovery.cwnd);
      this.#timeouts = 0;
      // RFC 6298 §5.2 and §5.3.
      if (scoreboard.outstanding === 0) this.#timer.cancel();
      else if (!recovery.isImpatient) this.#restartTimer();
    }
    this.#owner.reportCongestion(sample.rtt);
  }

  /** Sends all that the windows and the pace allow. */
  output(): void {
    const { scoreboard, recovery } = this;
    if (this.#bufferLimitedSince >= 0)
      this.#owner.stats.bufferLimitedTime += this.#simulator.now - this.#bufferLimitedSince;
    this.#bufferLimitedSince = -1;
    const { next } = scoreboard;
    const isLimited = this.#sendAllowed();
    // RFC 8985 §7.2: new data puts the probe off, but never the timeout.
    if (this.#probe !== undefined && scoreboard.next > next) this.#setTimer();
    if (isLimited) return;
    const most = Math.min(this.#owner.settings.buffer, this.#largestPeerWindow);
    if (recovery.phase === "open" && scoreboard.outstanding + recovery.mss > most)
      this.#bufferLimitedSince = this.#simulator.now;
    if (scoreboard.next >= this.#buffer.end) recovery.markAppLimited();
    else if (!this.#timer.isPending) this.#restartTimer();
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
    this.#reorderingTimer?.cancel();
    this.#gate.stop();
  }

  /** Returns true if the congestion window or the gate has stopped it, and false if the data or the peer's window has run out. */
  #sendAllowed(): boolean {
    const { scoreboard, recovery } = this;
    const { forwardRto } = recovery;
    while (forwardRto !== undefined && forwardRto.freshSegments > 0) {
      if (this.#sendFreshIfAny()) forwardRto.freshSegments--;
      else forwardRto.runOut();
    }
    if (forwardRto?.isTesting) return true;
    let isFirst = this.#owner.settings.bursts;
    for (;;) {
      let segment = scoreboard.nextLost();
      const fresh = segment === NONE ? this.#freshLength() : 0;
      // RACK's timer does the job of this guess, and knows better.
      if (segment === NONE && fresh === 0 && recovery.phase === "recovery" && this.#reader.rack === undefined)
        segment = scoreboard.nextDoubtful();
      if (segment === NONE && fresh === 0) return false;
      const length = segment === NONE ? fresh : scoreboard.lengthOf(segment);
      if (!(segment !== NONE && recovery.isRetransmissionDue) && !this.#mayTransmit(length)) return true;
      if (segment === NONE && isFirst && this.#awaitsBurst()) return true;
      isFirst = false;
      if (segment === NONE) this.#sendFresh(fresh);
      else this.#resend(segment);
    }
  }

  /** Whether new data waits for the window to have room for a burst. Segments are in flight then, so an ACK will come. */
  #awaitsBurst(): boolean {
    const { recovery, scoreboard } = this;
    const room = recovery.cwnd - recovery.bytesInFlight;
    const isOpen = recovery.phase === "open" || recovery.phase === "reducing";
    if (!isOpen || this.#buffer.end - scoreboard.next <= room || !this.#gate.wantsMoreThan(room))
      return false;
    this.#cwndLimitedUntil = scoreboard.next;
    return true;
  }

  #restartTimer(): void {
    this.#timeoutAt = this.#simulator.now + this.rtt.timeout;
    this.#setTimer();
  }

  #setTimer(): void {
    const { scoreboard, recovery } = this;
    const left = Math.max(0, this.#timeoutAt - this.#simulator.now);
    this.#isTimingProbe = this.#mayProbe();
    const wait = this.#isTimingProbe
      ? TailProbe.timeout(this.rtt.smoothed, scoreboard.outstanding <= recovery.mss + 1)
      : left;
    this.#timer.start(this.#onTick(Math.min(wait, left)));
  }

  /** How long a timer really takes that is set for `wait` nanoseconds. */
  #onTick(wait: number): Time {
    const tick = this.#owner.settings.timerTick;
    return (
      tick === 0 ? wait : wait + 2 * tick - 1 - ((this.#simulator.now + wait + tick - 1) % tick)
    ) as Time;
  }

  #mayProbe(): boolean {
    if (this.#probe === undefined || this.#probe.isOutstanding || this.#peerWindow === 0) return false;
    const { phase } = this.recovery;
    return (
      (phase === "open" || phase === "reducing") &&
      this.scoreboard.outstanding > 0 &&
      this.scoreboard.sackedBytes === 0
    );
  }

  #watchReordering(): void {
    const { reorderingWait, phase } = this.recovery;
    if (phase === "recovery") this.#probe?.forget();
    if (reorderingWait === 0) {
      this.#reorderingTimer?.cancel();
      return;
    }
    this.#reorderingTimer ??= new Timer(
      this.#simulator,
      () => this.#onReorderingTimer(),
      this.#writer.node.id,
    );
    this.#reorderingTimer.start(this.#onTick(Math.ceil(reorderingWait)));
  }

  #onReorderingTimer(): void {
    this.recovery.onReorderingTimer();
    this.#watchReordering();
    this.#owner.reportCongestion(-1);
    this.output();
  }

  /** RFC 8985 §7.3: new data if there is any, and else the last segment again. Silence means nothing while segments wait in the node itself. */
  #sendProbe(): void {
    const { scoreboard } = this;
    if (!this.#gate.isBacklogged) {
      const isFresh = this.#sendFreshIfAny();
      if (!isFresh) this.#resend(scoreboard.last);
      this.#probe?.noteSent(scoreboard.next, !isFresh);
    }
    this.#isTimingProbe = false;
    this.#timeoutAt = this.#simulator.now + this.rtt.timeout;
    this.#timer.start(this.#onTick(this.rtt.timeout));
  }

  #sendFreshIfAny(): boolean {
    const fresh = this.#freshLength();
    if (fresh > 0) this.#sendFresh(fresh);
    return fresh > 0;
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

  /** How many places, the FIN's included, the next new segment should take; 0 if it is to wait. */
  #freshLength(): number {
    const { next, una } = this.scoreboard;
    const { end, isEnded } = this.#buffer;
    // RFC 2018 §4: data carries the receiver's SACK blocks too, and they come out of its room.
    const mss = this.#writer.payloadRoom(this.recovery.mss);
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
    if (this.#gate.isOpen()) return true;
    // The gate keeps a window from filling, but one that is half in use still counts.
    if (2 * inFlight >= recovery.cwnd) this.#cwndLimitedUntil = scoreboard.next;
    return false;
  }

  #leaveIdle(now: number): void {
    this.#reader.meter.restart(now);
    this.recovery.leaveIdle(now - this.#lastSentAt);
    this.#lastSentAt = now;
  }

  #sendFresh(length: number): void {
    const { scoreboard, recovery } = this;
    const start = scoreboard.next;
    const isFirstOutstanding = scoreboard.outstanding === 0;
    scoreboard.add(length, this.#simulator.now);
    if (this.#owner.settings.quickAcks) this.#writer.receiver?.noteReply();
    // RFC 3168 §6.1.5 and §6.1.6: neither retransmissions nor probes may be marked.
    const isMarkable = this.#agreement.hasEcn && start < this.#buffer.end && this.#peerWindow > 0;
    const flags = isMarkable && recovery.isCwrDue ? TcpFlag.cwr : 0;
    if (isMarkable) recovery.isCwrDue = false;
    if (isFirstOutstanding) this.#restartTimer();
    this.#transmit(start, length, flags, isMarkable);
  }

  #resend(segment: number): void {
    const { scoreboard } = this;
    this.retransmissions++;
    this.#owner.stats.retransmissions++;
    this.recovery.isRetransmissionDue = false;
    scoreboard.resend(segment, this.#simulator.now);
    this.recovery.hindsight?.noteRetransmission(
      scoreboard.startOf(segment),
      scoreboard.lengthOf(segment),
      this.#writer.timestamp,
    );
    // RFC 6675 §6: the oldest segment gets a whole timeout for its second try.
    if (!this.#timer.isPending || (segment === scoreboard.first && !this.recovery.isImpatient))
      this.#restartTimer();
    this.#transmit(scoreboard.startOf(segment), scoreboard.lengthOf(segment), 0, false);
  }

  #transmit(start: number, length: number, extraFlags: number, isMarkable: boolean): void {
    const { recovery } = this;
    const { now } = this.#simulator;
    const { end } = this.#buffer;
    const size = Math.min(length, end - start);
    const flags =
      extraFlags | (size < length ? TcpFlag.fin : 0) | (size > 0 && start + size === end ? TcpFlag.psh : 0);
    if (size > 0 && size < length && (this.#probe ?? this.#reader.rack)) this.#reader.finPlace = end;
    this.#lastSentAt = now;
    recovery.countSent(length);
    this.#gate.noteSent(
      this.#writer.send(start, flags, this.#buffer.read(start, size), recovery.mss - size, isMarkable),
      size,
    );
  }

  #onTimer(): void {
    const { scoreboard } = this;
    if (this.#isTimingProbe) {
      if (this.#mayProbe()) this.#sendProbe();
      else this.#setTimer();
      return;
    }
    this.#probe?.forget();
    if (++this.#timeouts > MOST_TIMEOUTS) {
      this.#owner.giveUp();
      return;
    }
    if (scoreboard.outstanding > 0 || this.#peerWindow === 0) this.rtt.backOff();
    if (scoreboard.outstanding === 0) {
      // RFC 9293 §3.8.6.1: one byte probes a shut window; a small window gets what fits.
      this.#reader.meter.restart(this.#simulator.now);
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
