import {
  type DropReason,
  type Header,
  type Packet,
  readUint,
  type WireContext,
  writeUint,
} from "@packetloom/network";
import { checksum } from "./checksum.js";
import { IpHeader } from "./ip-header.js";

const SIZE = 8;

/** Only ICMPv6's checksum covers a pseudo-header (RFC 4443 §2.3). */
function checksumUnder(ip: Header | undefined, message: Uint8Array): number {
  return ip instanceof IpHeader && ip.source.version === 6 ? ip.checksumOf(message) : checksum(message);
}

/** The first eight bytes of an ICMP (RFC 792) or ICMPv6 (RFC 4443) message. */
export class IcmpHeader implements Header {
  readonly size: number = SIZE;
  readonly type: number;
  readonly code: number;
  /** The 32 bits after the checksum: an echo's identifier and sequence number, an MTU, or flags. */
  readonly value: number;

  constructor(type: number, code: number, value: number) {
    this.type = type;
    this.code = code;
    this.value = value;
  }

  /** Turns the first bytes of a message that is only bytes into its header. Returns the reason if it cannot. */
  static decode(packet: Packet, ip: IpHeader): DropReason | undefined {
    const bytes = packet.toBytes();
    if (bytes.length < SIZE) return "malformed";
    if (checksumUnder(ip, bytes) !== 0) return "bad-checksum";
    packet.setContents(bytes.subarray(SIZE));
    packet.addHeader(new IcmpHeader(bytes[0] as number, bytes[1] as number, readUint(bytes, 4, 4)));
    return undefined;
  }

  write(bytes: Uint8Array, { outer }: WireContext): void {
    bytes[0] = this.type;
    bytes[1] = this.code;
    writeUint(bytes, 4, 4, this.value);
    writeUint(bytes, 2, 2, checksumUnder(outer, bytes));
  }

  toString(): string {
    return `ICMP type ${this.type} code ${this.code}`;
  }
}
