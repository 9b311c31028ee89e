import type { MacAddress, Packet } from "@packetloom/network";
import type { Lane } from "../exchange/lane.js";
import type { Peer } from "../exchange/peer.js";
import type { Frame, Management, Mpdu } from "../frame.js";
import type { Mac } from "../mac.js";

/** Whom a radio sends its packets to, and whose it takes. By itself this is an ad hoc radio, which talks to all. */
export class Role {
  protected readonly mac: Mac;

  constructor(mac: Mac) {
    this.mac = mac;
  }

  get direction(): Frame["direction"] {
    return undefined;
  }

  /** The access point that it has joined, if it is a station. */
  get accessPoint(): MacAddress | undefined {
    return undefined;
  }

  /** Undefined if the destination cannot be reached from here. */
  laneTo(destination: MacAddress, tid: number): Lane | undefined {
    return this.mac.laneOf(this.mac.peerAt(destination), tid);
  }

  /** Takes a packet that was sent to this radio. */
  receive(mpdu: Mpdu, _from: Peer): void {
    this.passUp(mpdu);
  }

  receiveFromGroup(mpdu: Mpdu, frame: Frame): void {
    if (frame.direction !== undefined || mpdu.packet === undefined) return;
    frame.heardBy?.add(this.mac.device.address);
    this.passUp(mpdu);
  }

  receiveManagement(_message: Management, _from: Peer): void {}

  /** The sender keeps its packet, since it may have to send it again. */
  protected passUp({ packet, source, destination, protocol }: Mpdu): void {
    this.mac.host.deliver((packet as Packet).copy(), source, destination, protocol);
  }
}
