import { type Time, Timer } from "@packetloom/core";
import type { MacAddress, Packet } from "@packetloom/network";
import { BEACON_RULES, Contender } from "../access/contender.js";
import type { Lane } from "../exchange/lane.js";
import type { Peer } from "../exchange/peer.js";
import { Frame, MANAGEMENT_TID, type Management, type Mpdu } from "../frame.js";
import type { Mac } from "../mac.js";
import { BEACON_INTERVAL } from "../wire/management.js";
import { Role } from "./role.js";

/** Sends beacons, admits stations, and relays between them. */
export class AccessPoint extends Role {
  /** The association id of each station, by its address. */
  readonly #stations = new Map<number, number>();
  #beacons = 0;

  constructor(mac: Mac) {
    super(mac);
    const { access, settings, simulator, device } = mac;
    const end = new Timer(simulator, () => access.release(false), device.node.id);
    const contender = new Contender(BEACON_RULES, settings, () => {
      if (device.isLinkUp) end.start(this.#sendBeacon() as Time);
      return device.isLinkUp;
    });
    access.contenders.unshift(contender);
    simulator.expectStop("an access point's beacons");
    const due = new Timer(
      simulator,
      () => {
        due.start(BEACON_INTERVAL as Time);
        access.request(contender);
      },
      device.node.id,
    );
    // Access points that start together would otherwise collide for ever.
    due.start(Math.floor(mac.host.openStream("beacon").next() * BEACON_INTERVAL) as Time);
  }

  override get direction(): Frame["direction"] {
    return "down";
  }

  override laneTo(destination: MacAddress, tid: number): Lane | undefined {
    return destination.isGroup || this.#stations.has(destination.value)
      ? super.laneTo(destination, tid)
      : undefined;
  }

  override receive(mpdu: Mpdu): void {
    const { device } = this.mac;
    const { packet, source, destination, protocol } = mpdu;
    const isLocal =
      destination.equals(device.address) ||
      (device.bridge !== undefined && !this.#stations.has(destination.value));
    if (!isLocal || destination.isGroup)
      device.sendFrom((packet as Packet).copy(), source, destination, protocol);
    if (isLocal || destination.isGroup) this.passUp(mpdu);
  }

  override receiveFromGroup(): void {}

  override receiveManagement({ kind }: Management, from: Peer): void {
    if (kind !== "association-request") return;
    const id = this.#stations.get(from.address.value) ?? this.#stations.size + 1;
    this.#stations.set(from.address.value, id);
    this.mac.sendManagement(from, { kind: "association-response", id });
  }

  /** Returns its airtime. */
  #sendBeacon(): number {
    const { device, settings } = this.mac;
    const beacon = this.mac.managementFrame(undefined, { kind: "beacon", ssid: settings.ssid });
    beacon.sequence = this.#beacons++;
    const frame = new Frame("mpdus", device.address, beacon.destination, settings.slowestRate, beacon.size);
    frame.mpdus = [beacon];
    frame.tid = MANAGEMENT_TID;
    frame.direction = "down";
    this.mac.send(frame);
    return frame.airtime;
  }
}
