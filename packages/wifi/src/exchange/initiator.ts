import { type Time, Timer } from "@packetloom/core";
import { RETRY_LIMITS } from "../access/channel-access.js";
import type { TransmitQueue } from "../access/transmit-queue.js";
import { type Frame, MANAGEMENT_TID, type Mpdu } from "../frame.js";
import type { Mac } from "../mac.js";
import { NEAR_DELAY } from "../medium/transmission.js";
import { slowestLike } from "../phy/standard.js";
import { Composer } from "./composer.js";
import type { Lane } from "./lane.js";

/** What the timer waits for. */
type Step = "idle" | "gap" | "end-of-group-frame" | "answer" | "end-of-reception";

/** Takes one exchange at a time from its first frame to its answer, or to its failure (IEEE 802.11-2020 §10.3.2). */
export class Initiator {
  readonly #mac: Mac;
  readonly #composer: Composer;
  readonly #timer: Timer;
  #step: Step = "idle";
  #lane: Lane | undefined;
  #frame: Frame | undefined;
  /** The RTS before the frame, until it is answered. */
  #rts: Frame | undefined;
  #turnEnd = 0;

  constructor(mac: Mac) {
    this.#mac = mac;
    this.#composer = new Composer(mac);
    this.#timer = new Timer(mac.simulator, () => this.#wake(), mac.device.node.id);
  }

  /** Starts a queue's turn. Returns false if it has nothing to send. */
  begin(queue: TransmitQueue): boolean {
    const { txopLimit } = queue.contender.rules;
    this.#turnEnd = this.#mac.simulator.now + txopLimit;
    // What is dropped on the way makes room, and a queue disc may then bring more.
    if (!this.#prepare(queue, txopLimit || Number.POSITIVE_INFINITY)) {
      this.#mac.host.madeRoom();
      if (!this.#prepare(queue, txopLimit || Number.POSITIVE_INFINITY)) return false;
    }
    this.#send();
    return true;
  }

  /** Takes a CTS, an ACK or a block ACK for this radio. */
  receiveAnswer(answer: Frame): void {
    const asked = this.#rts ?? this.#frame;
    const isAwaited = this.#step === "answer" || this.#step === "end-of-reception";
    if (!isAwaited || asked === undefined) {
      this.#mac.warnOfLateAnswer();
      return;
    }
    if (
      answer.kind !== (this.#rts ? "cts" : asked.wantsBlockAck ? "block-ack" : "ack") ||
      !answer.transmitter.equals(asked.receiver)
    )
      return;
    if (this.#rts === undefined) {
      this.#succeed(answer);
      return;
    }
    this.#rts = undefined;
    for (const mpdu of (this.#frame as Frame).mpdus) mpdu.rtsFailures = 0;
    this.#wait("gap", this.#mac.settings.standard.sifs);
  }

  #prepare(queue: TransmitQueue, timeLeft: number): boolean {
    for (let lane = queue.next(); lane !== undefined; lane = queue.next()) {
      const frame = this.#composer.compose(lane, timeLeft);
      if (frame === undefined) continue;
      this.#lane = lane;
      this.#frame = frame;
      this.#rts = this.#composer.rtsFor(frame);
      return true;
    }
    return false;
  }

  #wait(step: Step, delay: number): void {
    this.#step = step;
    this.#timer.start(delay as Time);
  }

  #send(): void {
    const mac = this.#mac;
    const { standard, slot } = mac.settings;
    const { mpdus, rate } = this.#frame as Frame;
    const frame = this.#rts ?? (this.#frame as Frame);
    let repeats = this.#rts && (mpdus[0] as Mpdu).rtsFailures > 0 ? 1 : 0;
    for (const mpdu of frame.mpdus) if (mpdu.transmissions++ > 0) repeats++;
    if (repeats > 0) mac.count("retry", repeats);
    if (mpdus.length > 0) (this.#lane as Lane).lastRate = rate;
    mac.send(frame);
    if (frame.receiver.isGroup) this.#wait("end-of-group-frame", frame.airtime);
    else
      this.#wait("answer", frame.airtime + standard.sifs + slot + slowestLike(frame.rate, standard).preamble);
  }

  #wake(): void {
    const { radio, simulator } = this.#mac;
    if (this.#step === "gap") this.#send();
    else if (this.#step === "end-of-group-frame") this.#succeed(undefined);
    else if (this.#step === "answer" && radio.receptionEnd !== undefined)
      this.#wait("end-of-reception", radio.receptionEnd + NEAR_DELAY + 1 - simulator.now);
    else this.#fail();
  }

  #succeed(answer: Frame | undefined): void {
    const lane = this.#lane as Lane;
    const frame = this.#frame as Frame;
    const bitmap = answer?.bitmap;
    const first = answer?.firstSequence ?? 0;
    const acknowledged = lane.settle((mpdu) =>
      bitmap ? bitmap[mpdu.sequence - first] === 1 : mpdu === frame.mpdus[0],
    );
    if (frame.kind === "block-ack-request") lane.needsRequest = false;
    lane.requestFailures = 0;
    if (answer !== undefined) this.#report(Math.min(acknowledged, frame.mpdus.length), answer.snr, false);
    lane.queue.contender.reset();
    this.#mac.host.madeRoom();
    if (!this.#goOn(lane.queue)) this.#end();
  }

  /** Sends another frame after SIFS, if it fits in the turn. */
  #goOn(queue: TransmitQueue): boolean {
    const { simulator, settings } = this.#mac;
    const timeLeft = this.#turnEnd - simulator.now - settings.standard.sifs;
    if (timeLeft <= 0 || !this.#prepare(queue, timeLeft)) return false;
    const { airtime, nav } = this.#rts ?? (this.#frame as Frame);
    if (airtime + nav > timeLeft) return false;
    this.#wait("gap", settings.standard.sifs);
    return true;
  }

  #fail(): void {
    const lane = this.#lane as Lane;
    const frame = this.#frame as Frame;
    const limit =
      this.#rts === undefined && frame.bytes > this.#mac.settings.rtsThreshold && frame.kind === "mpdus"
        ? RETRY_LIMITS.long
        : RETRY_LIMITS.short;
    const isGivenUp =
      frame.kind === "block-ack-request" ? this.#failRequest(lane) : this.#failFrames(lane, frame, limit);
    if (isGivenUp) lane.queue.contender.reset();
    else lane.queue.contender.widen(limit);
    if (this.#rts === undefined) this.#report(0, undefined, isGivenUp);
    this.#end();
    if (isGivenUp && lane.tid !== MANAGEMENT_TID) this.#mac.host.neighbourFailed(frame.receiver);
    this.#mac.host.madeRoom();
  }

  #failFrames(lane: Lane, frame: Frame, limit: number): boolean {
    const counter = this.#rts === undefined ? "failures" : "rtsFailures";
    for (const mpdu of frame.mpdus) mpdu[counter]++;
    // Only the block ACK may have been lost, and asking for it costs less than sending everything again.
    if (frame.wantsBlockAck && this.#rts === undefined) lane.needsRequest = true;
    return lane.settle((mpdu) => mpdu[counter] >= limit, "retries-exhausted") > 0;
  }

  #failRequest(lane: Lane): boolean {
    if (++lane.requestFailures < RETRY_LIMITS.short) return false;
    lane.settle(({ transmissions }) => transmissions > 0, "retries-exhausted");
    lane.needsRequest = false;
    lane.requestFailures = 0;
    return true;
  }

  #report(acknowledged: number, snr: number | undefined, isGivenUp: boolean): void {
    const { rate, mpdus, tid, receiver } = this.#frame as Frame;
    if (mpdus.length === 0 || tid === MANAGEMENT_TID) return;
    this.#mac
      .peerAt(receiver)
      .rateControl?.report({ rate, sent: mpdus.length, acknowledged, snr, isGivenUp });
  }

  #end(): void {
    const { queue } = this.#lane as Lane;
    this.#timer.cancel();
    this.#step = "idle";
    this.#lane = this.#frame = this.#rts = undefined;
    this.#mac.access.release(queue.hasWork);
  }
}
