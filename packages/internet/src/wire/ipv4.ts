import { type DropReason, readUint, type WireContext, writeUint } from "@packetloom/network";
import { Ipv4Address } from "../address/ipv4-address.js";
import { checksum } from "./checksum.js";
import { IpHeader, type IpHeaderFields } from "./ip-header.js";

const BASE_SIZE = 20;
const DONT_FRAGMENT = 0x4000;
const MORE_FRAGMENTS = 0x2000;

/** An IPv4 header (RFC 791 §3.1). */
export class Ipv4Header extends IpHeader {
  constructor(fields: IpHeaderFields) {
    super(fields, BASE_SIZE + (fields.options?.length ?? 0));
  }

  /** Reads the header at the start of `bytes`, or returns why it cannot. The payload need not be there. */
  static read(bytes: Uint8Array): Ipv4Header | DropReason {
    const first = bytes[0] ?? 0;
    const size = 4 * (first & 15);
    if (first >> 4 !== 4 || size < BASE_SIZE || bytes.length < size) return "malformed";
    if (checksum(bytes, 0, size) !== 0) return "bad-checksum";
    const totalLength = readUint(bytes, 2, 2);
    if (totalLength < size) return "malformed";
    const fragment = readUint(bytes, 6, 2);
    return new Ipv4Header({
      source: new Ipv4Address(readUint(bytes, 12, 4)),
      destination: new Ipv4Address(readUint(bytes, 16, 4)),
      protocol: bytes[9] as number,
      ttl: bytes[8] as number,
      tos: bytes[1] as number,
      payloadSize: totalLength - size,
      dontFragment: (fragment & DONT_FRAGMENT) !== 0,
      identification: readUint(bytes, 4, 2),
      fragmentOffset: 8 * (fragment & 0x1fff),
      moreFragments: (fragment & MORE_FRAGMENTS) !== 0,
      options: size > BASE_SIZE ? new Uint8Array(bytes.subarray(BASE_SIZE, size)) : undefined,
    });
  }

  override write(bytes: Uint8Array, { uid }: WireContext): void {
    const flags = (this.dontFragment ? DONT_FRAGMENT : 0) | (this.moreFragments ? MORE_FRAGMENTS : 0);
    bytes[0] = 0x40 | (this.size / 4);
    bytes[1] = this.tos;
    writeUint(bytes, 2, 2, this.size + this.payloadSize);
    writeUint(bytes, 4, 2, this.identification ?? uid);
    writeUint(bytes, 6, 2, flags | (this.fragmentOffset / 8));
    bytes[8] = this.ttl;
    bytes[9] = this.protocol;
    writeUint(bytes, 12, 4, (this.source as Ipv4Address).value);
    writeUint(bytes, 16, 4, (this.destination as Ipv4Address).value);
    if (this.options !== undefined) bytes.set(this.options, BASE_SIZE);
    writeUint(bytes, 10, 2, checksum(bytes, 0, this.size));
  }
}
