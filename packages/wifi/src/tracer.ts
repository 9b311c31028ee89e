import type { Time } from "@packetloom/core";
import { Packet } from "@packetloom/network";
import type { Lane } from "./exchange/lane.js";
import { Frame, type Mpdu } from "./frame.js";
import type { Mac } from "./mac.js";
import { MacHeader } from "./wire/mac-header.js";
import { managementBody } from "./wire/management.js";
import { RadiotapHeader } from "./wire/radiotap.js";

/** Control and management frames take no uid from the simulation. */
const NO_UID = { uid: -1 };

/** Makes frames into packets with headers, for a device's trace sources and its error model. Without either it does nothing. */
export class Tracer {
  readonly #mac: Mac;
  #aggregates = 0;

  constructor(mac: Mac) {
    this.#mac = mac;
  }

  queued(mpdu: Mpdu, { peer, tid }: Lane): void {
    const { host, device, settings, role } = this.#mac;
    if (!host.isTraced() || device.macTx.dispatch === undefined) return;
    const frame = new Frame(
      "mpdus",
      device.address,
      peer?.address ?? mpdu.destination,
      settings.slowestRate,
      mpdu.size,
    );
    frame.tid = tid;
    frame.direction = role.direction;
    device.macTx.emit(this.#packetOf(frame, mpdu));
  }

  leaving(frame: Frame): void {
    const { host, device, simulator } = this.#mac;
    if (!host.isTraced()) return;
    const packets = this.#packetsOf(frame, frame.mpdus);
    for (const packet of packets) device.phyTxBegin.emit(packet);
    this.#sniff(frame, packets, undefined, true);
    if (device.phyTxEnd.dispatch === undefined) return;
    simulator.schedule(frame.airtime as Time, () => {
      for (const packet of packets) device.phyTxEnd.emit(packet);
    });
  }

  /** Passes the data of a frame for this radio through the error model, and traces what is left. */
  admit(frame: Frame, sound: readonly Mpdu[]): readonly Mpdu[] {
    const kept =
      this.#mac.device.receiveErrorModel === undefined
        ? sound
        : sound.filter((mpdu) => this.#passesErrorModel(frame, mpdu));
    if (kept.length > 0 || frame.kind !== "mpdus") this.arrived(frame, kept, true);
    return kept;
  }

  arrived(frame: Frame, sound: readonly Mpdu[], isForThisRadio: boolean): void {
    const { host, device, radio } = this.#mac;
    if (!host.isTraced()) return;
    const packets = this.#packetsOf(frame, sound);
    for (const packet of packets) device.phyRxEnd.emit(packet);
    this.#sniff(frame, packets, radio.power, isForThisRadio);
    if (sound[0]?.packet === undefined) return;
    for (const [at, packet] of packets.entries()) {
      device.macPromiscRx.emit(packet);
      if (isForThisRadio && !sound[at]?.hasArrived) device.macRx.emit(packet);
    }
  }

  #passesErrorModel(frame: Frame, mpdu: Mpdu): boolean {
    if (mpdu.packet === undefined) return true;
    const { device, host } = this.#mac;
    const packet = this.#packetOf(frame, mpdu);
    // A model that flips bits leaves only bytes, whose checksum would fail.
    if (!device.receiveErrorModel?.isCorrupt(packet) && packet.hasHeaders) return true;
    this.#mac.count("failed-reception", 1);
    // Only a frame to a group is lost with this; the others are sent again.
    if (frame.receiver.isGroup) host.dropIncoming(packet, "error-model");
    else if (host.isTraced()) device.phyRxDrop.emit(packet);
    frame.heardBy?.add(device.address);
    return false;
  }

  #sniff(frame: Frame, packets: readonly Packet[], power: number | undefined, isOwn: boolean): void {
    const { device, settings, simulator } = this.#mac;
    const isAggregate = frame.bytes !== packets[0]?.size;
    const reference = isAggregate ? ++this.#aggregates : undefined;
    const start = power === undefined ? simulator.now : simulator.now - frame.airtime;
    for (const [at, packet] of packets.entries()) {
      const captured = packet.copy();
      captured.addHeader(
        new RadiotapHeader({
          settings,
          rate: frame.rate,
          start,
          power,
          reference,
          isLast: at === packets.length - 1,
        }),
      );
      device.promiscSniffer.emit(captured);
      if (isOwn) device.sniffer.emit(captured);
    }
  }

  #packetsOf(frame: Frame, mpdus: readonly Mpdu[]): Packet[] {
    return frame.kind === "mpdus"
      ? mpdus.map((mpdu) => this.#packetOf(frame, mpdu))
      : [this.#packetOf(frame, undefined)];
  }

  #packetOf(frame: Frame, mpdu: Mpdu | undefined): Packet {
    const { settings, simulator } = this.#mac;
    const body = mpdu?.message && managementBody(mpdu.message, settings, simulator.now);
    const packet = mpdu?.packet?.copy() ?? new Packet(NO_UID, body);
    packet.addHeader(new MacHeader(frame, mpdu, settings.hasQos));
    return packet;
  }
}
