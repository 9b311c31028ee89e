import type { Header } from "../packet/header.js";
import type { FrameAddresses } from "../wire/ethernet.js";
import type { MacAddress } from "./mac-address.js";

/** The addresses of a frame on a device that has no link header. It takes no room; captures show it as Ethernet. */
export class Envelope implements Header, FrameAddresses {
  readonly size: number = 0;
  readonly source: MacAddress;
  readonly destination: MacAddress;
  readonly protocol: number;

  constructor(source: MacAddress, destination: MacAddress, protocol: number) {
    this.source = source;
    this.destination = destination;
    this.protocol = protocol;
  }

  toString(): string {
    return `${this.source} > ${this.destination} 0x${this.protocol.toString(16)}`;
  }
}
