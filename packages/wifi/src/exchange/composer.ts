import type { Time } from "@packetloom/core";
import { CLASS_OF_TID, VOICE } from "../access/contender.js";
import { BYTES, extended, Frame, MANAGEMENT_TID, type Mpdu, WINDOW } from "../frame.js";
import type { Mac } from "../mac.js";
import type { Rate } from "../phy/rate.js";
import { responseRate, slowestLike } from "../phy/standard.js";
import type { Lane } from "./lane.js";
import type { Peer } from "./peer.js";

/** The most that a legacy header can announce, in nanoseconds (aPPDUMaxTime). */
const LONGEST_FRAME = 5_484_000;
/** How long data waits for a block ACK agreement, and then how long it goes without one, in nanoseconds. */
const AGREEMENT_TIMEOUT = 20e6;
const AGREEMENT_PAUSE = 200e6;

/** Makes the frames with which a radio begins an exchange. */
export class Composer {
  readonly #mac: Mac;

  constructor(mac: Mac) {
    this.#mac = mac;
  }

  /**
   * The next frame of a ready lane. Undefined if the lane has changed instead, and its queue must choose again.
   * @param timeLeft What an A-MPDU and its answer may take, in nanoseconds.
   */
  compose(lane: Lane, timeLeft: number): Frame | undefined {
    const { simulator, device, settings } = this.#mac;
    const peer = lane.peer as Peer;
    if (!device.isLinkUp) return void lane.clear("link-down");
    if (
      lane.outstanding.length > 0 &&
      lane.settle(({ expiresAt }) => expiresAt <= simulator.now, "waited-too-long") > 0
    )
      return undefined;
    if (lane.needsRequest) return this.#blockAckRequest(lane, peer);
    if (this.#wantsAgreement(lane, peer)) return void this.#askForAgreement(lane, peer);
    const first = lane.outstanding[0] ?? lane.take();
    const rate =
      lane.tid === MANAGEMENT_TID
        ? settings.slowestRate
        : peer.address.isGroup
          ? settings.groupRate
          : this.#dataRate(peer, first.failures);
    const mpdus = lane.agreement === "made" ? this.#aggregate(lane, rate, timeLeft) : [first];
    // From 802.11ac on, even one frame travels as an A-MPDU.
    const isDelimited = mpdus.length > 1 || rate.format === "vht" || rate.format === "he";
    const bytes = isDelimited ? mpdus.reduce((sum, { size }) => extended(sum, size), 0) : first.size;
    const frame = new Frame("mpdus", device.address, peer.address, rate, bytes);
    frame.mpdus = mpdus;
    frame.direction = this.#mac.role.direction;
    return this.#finish(frame, lane);
  }

  /** The RTS that must go before a frame, if any. */
  rtsFor(frame: Frame): Frame | undefined {
    const { standard, rtsThreshold } = this.#mac.settings;
    if (frame.bytes <= rtsThreshold || frame.kind !== "mpdus" || frame.receiver.isGroup) return undefined;
    const rts = new Frame(
      "rts",
      frame.transmitter,
      frame.receiver,
      slowestLike(frame.rate, standard),
      BYTES.rts,
    );
    rts.nav = this.#answerTime(rts.rate, BYTES.cts) + standard.sifs + frame.airtime + frame.nav;
    return rts;
  }

  #answerTime(rate: Rate, bytes: number): number {
    const { standard, basicRates } = this.#mac.settings;
    return standard.sifs + responseRate(rate, basicRates).airtime(bytes);
  }

  #finish(frame: Frame, { tid }: Lane): Frame {
    frame.tid = tid;
    if (!frame.receiver.isGroup)
      frame.nav = this.#answerTime(frame.rate, frame.wantsBlockAck ? BYTES["block-ack"] : BYTES.ack);
    return frame;
  }

  #dataRate(peer: Peer, failures: number): Rate {
    const control = this.#mac.rateControlOf(peer);
    const rate = control.choose(failures) as Rate;
    if (this.#mac.settings.dataRates.includes(rate)) return rate;
    throw new TypeError(`${control.constructor.name}.choose must return one of its context's rates`);
  }

  #blockAckRequest(lane: Lane, peer: Peer): Frame {
    const { device, settings } = this.#mac;
    // A request that has failed is repeated at the surest rate.
    const rate =
      lane.requestFailures > 0
        ? settings.slowestRate
        : responseRate(lane.lastRate ?? settings.slowestRate, settings.basicRates);
    const frame = new Frame(
      "block-ack-request",
      device.address,
      peer.address,
      rate,
      BYTES["block-ack-request"],
    );
    frame.firstSequence = lane.windowStart;
    return this.#finish(frame, lane);
  }

  #wantsAgreement(lane: Lane, peer: Peer): boolean {
    const { settings, simulator } = this.#mac;
    if (!settings.hasQos || lane.agreement !== "none" || settings.maxAggregate === 0 || peer.address.isGroup)
      return false;
    return (
      CLASS_OF_TID[lane.tid] !== VOICE &&
      lane.outstanding.length === 0 &&
      lane.waiting.length > 1 &&
      simulator.now >= lane.askAgainAt
    );
  }

  #askForAgreement(lane: Lane, peer: Peer): void {
    const { simulator } = this.#mac;
    lane.agreement = "asked";
    lane.askedFrom = lane.nextSequence;
    lane.askAgainAt = simulator.now + AGREEMENT_PAUSE;
    this.#mac.sendManagement(peer, {
      kind: "add-block-ack-request",
      tid: lane.tid,
      sequence: lane.nextSequence,
    });
    simulator.schedule(AGREEMENT_TIMEOUT as Time, () => {
      if (lane.agreement !== "asked") return;
      lane.agreement = "none";
      lane.queue.attend(lane);
    });
  }

  /** The outstanding frames and then new ones, as far as the window, the length and the time allow. */
  #aggregate(lane: Lane, rate: Rate, timeLeft: number): Mpdu[] {
    const time = Math.min(LONGEST_FRAME, timeLeft - this.#answerTime(rate, BYTES["block-ack"]));
    const most = Math.min(this.#mac.settings.maxAggregate, rate.bytesWithin(time));
    const windowEnd = lane.windowStart + WINDOW;
    const mpdus: Mpdu[] = [];
    for (let bytes = 0; ; ) {
      const outstanding = lane.outstanding[mpdus.length];
      const next = outstanding ?? (lane.nextSequence < windowEnd ? lane.waiting.peek() : undefined);
      if (next === undefined) return mpdus;
      bytes = extended(bytes, next.size);
      if (bytes > most && mpdus.length > 0) return mpdus;
      mpdus.push(outstanding ?? lane.take());
    }
  }
}
