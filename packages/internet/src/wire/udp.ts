import type { Header } from "@packetloom/network";

/** A UDP header (RFC 768). */
export class UdpHeader implements Header {
  readonly size: number = 8;
  readonly sourcePort: number;
  readonly destinationPort: number;

  constructor(sourcePort: number, destinationPort: number) {
    this.sourcePort = sourcePort;
    this.destinationPort = destinationPort;
  }
}
