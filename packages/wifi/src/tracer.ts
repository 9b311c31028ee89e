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
  #lastFrame: Frame | undefined;

  constructor(mac: Mac) {
    this.#mac = mac;
  }

  queued(mpdu: Mpdu, { peer, tid }: Lane): void {
    const { device, settings, role } = this.#mac;
    if (!device.isWatched || device.macTx.dispatch === undefined) return;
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
    const { device, simulator } = this.#mac;
    if (!device.isWatched) return;
    const packets = (frame.kind === "mpdus" ? frame.mpdus : [undefined]).map((mpdu) => {
      const packet = this.#packetOf(frame, mpdu);
      device.phyTxBegin.emit(packet);
      this.#sniff(frame, mpdu, packet, true);
      return packet;
    });
    if (device.phyTxEnd.dispatch === undefined) return;
    simulator.schedule(frame.airtime as Time, () => {
      for (const packet of packets) device.phyTxEnd.emit(packet);
    });
  }

  /** Passes data for this radio through the error model, and traces what is sound. Returns whether it is. */
  admit(frame: Frame, mpdu: Mpdu | undefined, isForThisRadio: boolean): boolean {
    const { device } = this.#mac;
    if (isForThisRadio && device.receiveErrorModel && mpdu?.packet && !this.#passesErrorModel(frame, mpdu))
      return false;
    if (!device.isWatched) return true;
    const packet = this.#packetOf(frame, mpdu);
    device.phyRxEnd.emit(packet);
    this.#sniff(frame, mpdu, packet, isForThisRadio);
    if (mpdu?.packet) device.macPromiscRx.emit(packet);
    if (mpdu?.packet && isForThisRadio && !mpdu.hasArrived) device.macRx.emit(packet);
    return true;
  }

  #passesErrorModel(frame: Frame, mpdu: Mpdu): boolean {
    const { device, host } = this.#mac;
    const packet = this.#packetOf(frame, mpdu);
    // A model that flips bits leaves only bytes, whose checksum would fail.
    if (!device.receiveErrorModel?.isCorrupt(packet) && packet.hasHeaders) return true;

    // Only a frame to a group is lost with this; the others are sent again.
    if (frame.receiver.isGroup) host.dropIncoming(packet, "error-model");
    else if (device.isWatched) device.phyRxDrop.emit(packet);
    frame.heardBy?.add(device.address);
    return false;
  }

  #sniff(frame: Frame, mpdu: Mpdu | undefined, packet: Packet, isOwn: boolean): void {
    const { device, settings, simulator, radio } = this.#mac;
    const isAggregate = frame.bytes !== packet.size;
    if (isAggregate && frame !== this.#lastFrame) this.#aggregates++;
    this.#lastFrame = frame;
    const { start, power } =
      frame.transmitter === device.address ? { start: simulator.now, power: undefined } : radio;
    const reference = isAggregate ? this.#aggregates : undefined;
    const captured = packet.copy();
    captured.addHeader(
      new RadiotapHeader({
        settings,
        rate: frame.rate,
        start,
        power,
        reference,
        isLast: mpdu === frame.mpdus.at(-1),
      }),
    );
    device.promiscSniffer.emit(captured);
    if (isOwn) device.sniffer.emit(captured);
  }

  #packetOf(frame: Frame, mpdu: Mpdu | undefined): Packet {
    const { settings, simulator } = this.#mac;
    const body = mpdu?.message && managementBody(mpdu.message, settings, simulator.now);
    const packet = mpdu?.packet?.copy() ?? new Packet(NO_UID, body);
    packet.addHeader(new MacHeader(frame, mpdu, settings.hasQos));
    return packet;
  }
}
