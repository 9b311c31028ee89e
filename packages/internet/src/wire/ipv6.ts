import { type DropReason, readUint, type WireContext, writeUint } from "@packetloom/network";
import { Ipv6Address } from "../address/ipv6-address.js";
import { IpHeader, type IpHeaderFields } from "./ip-header.js";

const BASE_SIZE = 40;
const FRAGMENT_SIZE = 8;
const HOP_BY_HOP = 0;
const ROUTING = 43;
const FRAGMENT = 44;
const DESTINATION_OPTIONS = 60;

/** RFC 8200 §4.2: we know no options, so one whose high bits forbid skipping it ends the packet. */
function checkOptions(options: Uint8Array): DropReason | undefined {
  let at = 2;
  while (at < options.length) {
    const type = options[at] as number;
    if (type >> 6 !== 0) return "unknown-option";
    at += type === 0 ? 1 : 2 + (options[at + 1] ?? 0);
  }
  return at > options.length ? "malformed" : undefined;
}

type Chain = Pick<IpHeaderFields, "protocol" | "identification" | "fragmentOffset" | "moreFragments"> & {
  end: number;
};

/** Walks the extension headers, as far as a fragment header or the protocol above. */
function readChain(bytes: Uint8Array): Chain | DropReason {
  let protocol = bytes[6] as number;
  let end = BASE_SIZE;
  while (
    protocol === HOP_BY_HOP ||
    protocol === ROUTING ||
    protocol === FRAGMENT ||
    protocol === DESTINATION_OPTIONS
  ) {
    const size = protocol === FRAGMENT ? FRAGMENT_SIZE : 8 * (1 + (bytes[end + 1] ?? 0));
    if (end + size > bytes.length || (protocol === HOP_BY_HOP && end > BASE_SIZE)) return "malformed";
    const extension = bytes.subarray(end, end + size);
    const next = extension[0] as number;
    end += size;
    if (protocol === FRAGMENT) {
      const place = readUint(extension, 2, 2);
      return {
        protocol: next,
        end,
        identification: readUint(extension, 4, 4),
        fragmentOffset: place & ~7,
        moreFragments: (place & 1) === 1,
      };
    }
    // §4.4: a routing header of an unknown type is passed over only if it has no segments left.
    const fault = protocol === ROUTING ? extension[3] !== 0 && "unknown-option" : checkOptions(extension);
    if (fault) return fault;
    protocol = next;
  }
  return { protocol, end };
}

function extensionSize({ options, moreFragments, fragmentOffset }: IpHeaderFields): number {
  if (options !== undefined) return options.length - 1;
  return moreFragments || fragmentOffset ? FRAGMENT_SIZE : 0;
}

/** An IPv6 header with its extension headers (RFC 8200 §3 and §4). */
export class Ipv6Header extends IpHeader {
  constructor(fields: IpHeaderFields) {
    super(fields, BASE_SIZE + extensionSize(fields));
  }

  /** Reads the header at the start of `bytes`, or returns why it cannot. The payload need not be there. */
  static read(bytes: Uint8Array): Ipv6Header | DropReason {
    if (bytes.length < BASE_SIZE || (bytes[0] as number) >> 4 !== 6) return "malformed";
    const totalLength = BASE_SIZE + readUint(bytes, 4, 2);
    const chain = readChain(bytes.subarray(0, totalLength));
    if (typeof chain === "string") return chain;
    const { end, protocol, identification, fragmentOffset, moreFragments } = chain;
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
      identification,
      fragmentOffset,
      moreFragments,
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
