import { type Time, Timer } from "@packetloom/core";
import { BYTES, type ControlKind, Frame, MANAGEMENT_TID, type Management, type Mpdu } from "../frame.js";
import type { Mac } from "../mac.js";
import { responseRate } from "../phy/standard.js";
import type { RadioListener } from "../reception/radio.js";
import type { Peer } from "./peer.js";
import { ReorderBuffer } from "./reorder-buffer.js";

/** Takes what a radio decodes: it answers, passes on what is new, and heeds other radios' reservations. */
export class Responder implements RadioListener {
  readonly #mac: Mac;
  readonly #timer: Timer;
  #answer: Frame | undefined;

  constructor(mac: Mac) {
    this.#mac = mac;
    this.#timer = new Timer(mac.simulator, () => mac.send(this.#answer as Frame), mac.device.node.id);
  }

  failed(count: number): void {
    this.#mac.count("failed-reception", count);
  }

  received(frame: Frame, sound: readonly Mpdu[], end: number): void {
    const mac = this.#mac;
    if (frame.receiver.value !== mac.device.address.value && !frame.receiver.isGroup) {
      this.#overhear(frame, sound, end);
      return;
    }
    const kept = mac.tracer.admit(frame, sound);
    if (frame.kind === "mpdus") {
      if (kept.length > 0) this.#receiveMpdus(frame, kept);
    } else if (frame.kind === "rts") {
      if (!mac.access.isReserved) this.#reply("cts", frame);
    } else if (frame.kind === "block-ack-request") {
      const buffer = this.#bufferOf(mac.peerAt(frame.transmitter), frame.tid, frame.firstSequence);
      this.#reply("block-ack", frame, buffer);
      buffer.skipTo(frame.firstSequence);
    } else {
      mac.initiator.receiveAnswer(frame);
    }
  }

  #overhear(frame: Frame, sound: readonly Mpdu[], end: number): void {
    const { access, settings, tracer } = this.#mac;
    if (frame.kind === "rts") {
      const ctsTime = frame.rate.airtime(BYTES.cts);
      access.reserveIfFollowed(
        end + frame.nav,
        end + 2 * (settings.standard.sifs + settings.slot) + ctsTime + frame.rate.preamble,
      );
    } else {
      access.reserve(end + frame.nav);
    }
    tracer.arrived(frame, sound, false);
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

  #receiveMpdus(frame: Frame, mpdus: readonly Mpdu[]): void {
    const mac = this.#mac;
    const first = mpdus[0] as Mpdu;
    if (frame.receiver.isGroup) {
      mac.role.receiveFromGroup(first, frame);
      return;
    }
    const peer = mac.peerAt(frame.transmitter);
    const { tid } = frame;
    const buffer = frame.wantsBlockAck ? this.#bufferOf(peer, tid, first.sequence) : peer.buffers[tid];
    for (const mpdu of mpdus) {
      mpdu.hasArrived = true;
      buffer?.add(mpdu);
    }
    if (frame.wantsBlockAck) this.#reply("block-ack", frame, buffer);
    else this.#reply("ack", frame);
    if (buffer !== undefined || (first.transmissions > 1 && peer.lastSequences[tid] === first.sequence))
      return;
    peer.lastSequences[tid] = first.sequence;
    if (tid === MANAGEMENT_TID) this.#receiveManagement(first.message as Management, peer);
    else mac.role.receive(first, peer);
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

  #bufferOf(peer: Peer, tid: number, firstSequence: number): ReorderBuffer {
    const { device, settings, role } = this.#mac;
    peer.buffers[tid] ??= new ReorderBuffer(device.node, firstSequence, settings.queueLifetime, (mpdu) =>
      role.receive(mpdu, peer),
    );
    return peer.buffers[tid];
  }
}
