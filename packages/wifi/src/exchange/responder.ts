import { type Time, Timer } from "@packetloom/core";
import { BYTES, type ControlKind, Frame, MANAGEMENT_TID, type Management, type Mpdu } from "../frame.js";
import type { Mac } from "../mac.js";
import { responseRate } from "../phy/standard.js";
import type { RadioListener } from "../reception/radio.js";
import type { Peer } from "./peer.js";
import { ReorderBuffer } from "./reorder-buffer.js";

/** Takes what a radio decodes: it answers, and passes on what is new. */
export class Responder implements RadioListener {
  readonly #mac: Mac;
  readonly #timer: Timer;
  #answer: Frame | undefined;

  constructor(mac: Mac) {
    this.#mac = mac;
    this.#timer = new Timer(mac.simulator, () => mac.send(this.#answer as Frame), mac.device.node.id);
  }

  failed(): void {
    this.#mac.count("failed-reception", 1);
  }

  receivedPart(frame: Frame, mpdu: Mpdu | undefined, isForThisRadio: boolean): boolean {
    const mac = this.#mac;
    if (!mac.tracer.admit(frame, mpdu, isForThisRadio)) return false;
    if (mpdu === undefined || !isForThisRadio || !frame.wantsBlockAck) return true;
    mpdu.hasArrived = true;
    this.#bufferFor(frame).add(mpdu);
    return true;
  }

  received(frame: Frame): void {
    const mac = this.#mac;
    if (frame.wantsBlockAck) {
      const buffer = this.#bufferFor(frame);
      this.#reply("block-ack", frame, buffer);
      if (frame.kind === "block-ack-request") buffer.skipTo(frame.firstSequence);
    } else if (frame.kind === "mpdus") {
      this.#receiveMpdu(frame, frame.mpdus[0] as Mpdu);
    } else if (frame.kind === "rts") {
      if (!mac.access.isReserved) this.#reply("cts", frame);
    } else {
      mac.initiator.receiveAnswer(frame);
    }
  }

  #reply(kind: ControlKind, asked: Frame, buffer?: ReorderBuffer): void {
    const { device, settings, radio } = this.#mac;
    const { sifs } = settings.standard;
    const answer = new Frame(
      kind,
      device.address,
      asked.transmitter,
      responseRate(asked.rate, settings.basicRates),
      BYTES[kind],
    );
    answer.nav = Math.max(0, asked.nav - sifs - answer.airtime);
    answer.snr = radio.snr;
    answer.tid = asked.tid;
    answer.firstSequence = buffer?.firstSequence ?? 0;
    answer.bitmap = buffer?.bitmap;
    this.#answer = answer;
    this.#timer.start(sifs as Time);
  }

  #receiveMpdu(frame: Frame, mpdu: Mpdu): void {
    const mac = this.#mac;
    if (frame.receiver.isGroup) {
      mac.role.receiveFromGroup(mpdu, frame);
      return;
    }
    const peer = mac.peerAt(frame.transmitter);
    const { tid } = frame;
    const isRepeat = mpdu.transmissions > 1 && peer.lastSequences[tid] === mpdu.sequence;
    const buffer = peer.buffers[tid];
    peer.lastSequences[tid] = mpdu.sequence;
    mpdu.hasArrived = true;
    this.#reply("ack", frame);
    if (isRepeat) return;
    if (buffer !== undefined) buffer.add(mpdu);
    else if (tid === MANAGEMENT_TID) this.#receiveManagement(mpdu.message as Management, peer);
    else mac.role.receive(mpdu, peer);
  }

  #receiveManagement(message: Management, peer: Peer): void {
    const mac = this.#mac;
    if (message.kind === "add-block-ack-request") {
      this.#bufferOf(peer, message.tid, message.sequence).skipTo(message.sequence);
      mac.sendManagement(peer, { kind: "add-block-ack-response", tid: message.tid });
    } else if (message.kind === "add-block-ack-response") {
      const lane = peer.lanes[message.tid];
      if (lane?.peer !== peer) return;
      lane.agreement = "made";
      // Frames that were dropped while it went without an agreement have left gaps.
      lane.needsRequest ||= lane.nextSequence !== lane.askedFrom;
      lane.queue.attend(lane);
    } else {
      mac.role.receiveManagement(message, peer);
    }
  }

  #bufferFor({ transmitter, tid, mpdus, firstSequence }: Frame): ReorderBuffer {
    return this.#bufferOf(this.#mac.peerAt(transmitter), tid, mpdus[0]?.sequence ?? firstSequence);
  }

  #bufferOf(peer: Peer, tid: number, firstSequence: number): ReorderBuffer {
    const { device, settings, role } = this.#mac;
    peer.buffers[tid] ??= new ReorderBuffer(device.node, firstSequence, settings.queueLifetime, (mpdu) =>
      role.receive(mpdu, peer),
    );
    return peer.buffers[tid];
  }
}
