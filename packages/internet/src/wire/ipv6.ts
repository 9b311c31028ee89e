import { type DropReason, readUint, type WireContext, writeUint } from "@packetloom/network";
import { Ipv6Address } from "../address/ipv6-address.js";
import { IpHeader, type IpHeaderFields } from "./ip-header.js";
import { BASE_SIZE, FRAGMENT, FRAGMENT_SIZE, walkExtensions } from "./ipv6-extensions.js";

function extensionSize({ options, moreFragments, fragmentOffset }: IpHeaderFields): number {
  if (options !== undefined) return options.length - 1;
  return moreFragments || fragmentOffset ? FRAGMENT_SIZE : 0;
}

/** An IPv6 header with its extension headers (RFC 8200 §3 and §4). */
export class Ipv6Header extends IpHeader {
  constructor(fields: IpHeaderFields) {
    super(fields, BASE_SIZE + extensionSize(fields));
  }

  /** Reads the header at the start of `bytes`, or returns why it cannot. The payload need not be there. What its extension headers say is not judged. */
  static read(bytes: Uint8Array): Ipv6Header | DropReason {
    if (bytes.length < BASE_SIZE || (bytes[0] as number) >> 4 !== 6) return "malformed";
    const totalLength = BASE_SIZE + readUint(bytes, 4, 2);
    const last = walkExtensions(bytes[6] as number, bytes.subarray(BASE_SIZE, totalLength)).at(-1);
    const end = last ? last.offset + last.bytes.length : BASE_SIZE;
    const protocol = (last ? last.bytes[0] : bytes[6]) as number;
    const fragment = last?.type === FRAGMENT ? last.bytes : undefined;
    const place = fragment ? readUint(fragment, 2, 2) : 0;
    let options: Uint8Array | undefined;
    if (end > BASE_SIZE) {
      options = Uint8Array.from(bytes.subarray(BASE_SIZE - 1, end));
      options[0] = bytes[6] as number;
    }
    return new Ipv6Header({
      source: new Ipv6Address(bytes.subarray(8, 24)),
      destination: new Ipv6Address(bytes.subarray(24, 40)),
      protocol,
      ttl: bytes[7] as number,
      tos: (readUint(bytes, 0, 2) >> 4) & 255,
      payloadSize: totalLength - end,
      identification: fragment && readUint(fragment, 4, 4),
      fragmentOffset: place & ~7,
      moreFragments: (place & 1) === 1,
      flowLabel: readUint(bytes, 1, 3) & 0xfffff,
      options,
    });
  }

  override write(bytes: Uint8Array, { uid }: WireContext): void {
    writeUint(bytes, 0, 4, (6 << 28) | (this.tos << 20) | this.flowLabel);
    writeUint(bytes, 4, 2, this.size - BASE_SIZE + this.payloadSize);
    bytes[6] = this.options?.[0] ?? (this.isFragment ? FRAGMENT : this.protocol);
    bytes[7] = this.ttl;
    bytes.set(this.source.toBytes(), 8);
    bytes.set(this.destination.toBytes(), 24);
    if (this.options !== undefined) {
      bytes.set(this.options.subarray(1), BASE_SIZE);
    } else if (this.isFragment) {
      bytes[BASE_SIZE] = this.protocol;
      writeUint(bytes, BASE_SIZE + 2, 2, this.fragmentOffset | Number(this.moreFragments));
      writeUint(bytes, BASE_SIZE + 4, 4, this.identification ?? uid);
    }
  }
}
