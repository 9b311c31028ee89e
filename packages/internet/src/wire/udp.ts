import {
  type DropReason,
  type Header,
  type Packet,
  readUint,
  type WireContext,
  writeUint,
} from "@packetloom/network";
import { IpHeader, type Ports } from "./ip-header.js";

const SIZE = 8;

/** A UDP header (RFC 768). */
export class UdpHeader implements Header, Ports {
  readonly size: number = SIZE;
  readonly sourcePort: number;
  readonly destinationPort: number;

  constructor(sourcePort: number, destinationPort: number) {
    this.sourcePort = sourcePort;
    this.destinationPort = destinationPort;
  }

  /** Turns the first bytes of a datagram that is only bytes into its header. Returns the reason if it cannot. */
  static decode(packet: Packet, ip: IpHeader): DropReason | undefined {
    const bytes = packet.toBytes();
    const length = bytes.length < SIZE ? 0 : readUint(bytes, 4, 2);
    if (length < SIZE || length > bytes.length) return "malformed";
    // A zero checksum means none, which only IPv4 allows (RFC 8200 §8.1).
    const isSound =
      readUint(bytes, 6, 2) === 0 ? ip.source.version === 4 : ip.checksumOf(bytes.subarray(0, length)) === 0;
    if (!isSound) return "bad-checksum";
    packet.setContents(bytes.subarray(SIZE, length));
    packet.addHeader(new UdpHeader(readUint(bytes, 0, 2), readUint(bytes, 2, 2)));
    return undefined;
  }

  write(bytes: Uint8Array, { outer }: WireContext): void {
    writeUint(bytes, 0, 2, this.sourcePort);
    writeUint(bytes, 2, 2, this.destinationPort);
    writeUint(bytes, 4, 2, bytes.length);
    if (outer instanceof IpHeader) writeUint(bytes, 6, 2, outer.checksumOf(bytes) || 0xffff);
  }

  toString(): string {
    return `UDP ${this.sourcePort} > ${this.destinationPort}`;
  }
}
