import { type Header, readUint, type WireContext } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { checksum, sumWords } from "./checksum.js";

/** The numbers of the protocols that IP carries. */
export const IpProtocol = { icmp: 1, tcp: 6, udp: 17, icmpv6: 58 } as const;

/** The values of the two ECN bits (RFC 3168 §5). */
export const Ecn = { notCapable: 0, capable: 2, congested: 3 } as const;

/** What an IP header is made from. */
export interface IpHeaderFields {
  readonly source: IpAddress;
  readonly destination: IpAddress;
  /** What it carries: see {@link IpProtocol}. */
  readonly protocol: number;
  /** The time to live, or hop limit. */
  readonly ttl: number;
  /** The type of service, or traffic class: six bits of DSCP and two of ECN. */
  readonly tos: number;
  /** The bytes that follow the header. */
  readonly payloadSize: number;
  /** Whether routers must not fragment it. They never do in IPv6. Default false. */
  readonly dontFragment?: boolean | undefined;
  /**
   * Tells the fragments of one datagram from those of another. Without it, the packet's uid serves
   * when one is needed, so that the packets of a flow can share a header.
   */
  readonly identification?: number | undefined;
  /** Where its payload lies in the datagram's, in bytes. Default 0. */
  readonly fragmentOffset?: number | undefined;
  /** Whether more of the datagram follows. Default false. */
  readonly moreFragments?: boolean | undefined;
  /** IPv6's flow label. Default 0. */
  readonly flowLabel?: number | undefined;
  /** IPv4's options as they came; or the number of IPv6's first extension header, and then those headers. */
  readonly options?: Uint8Array | undefined;
}

/** The ports at the start of a TCP or UDP header. */
export interface Ports {
  readonly sourcePort: number;
  readonly destinationPort: number;
}

function sumOf(address: IpAddress): number {
  return address.version === 4 ? address.hash >>> 0 : sumWords(address.toBytes());
}

/** What the headers of both IP versions have. */
export abstract class IpHeader implements Header, IpHeaderFields {
  // What forwarding reads comes first, to share a cache line.
  readonly size: number;
  /** Whether it carries only a part of a datagram. */
  readonly isFragment: boolean;
  readonly destination: IpAddress;
  readonly ttl: number;
  #aged: this | undefined;
  readonly source: IpAddress;
  readonly protocol: number;
  readonly tos: number;
  readonly payloadSize: number;
  readonly dontFragment: boolean;
  readonly identification: number | undefined;
  readonly fragmentOffset: number;
  readonly moreFragments: boolean;
  readonly flowLabel: number;
  readonly options: Uint8Array | undefined;
  #congested: this | undefined;

  /** @internal */
  constructor(fields: IpHeaderFields, size: number) {
    this.size = size;
    this.source = fields.source;
    this.destination = fields.destination;
    this.protocol = fields.protocol;
    this.ttl = fields.ttl;
    this.tos = fields.tos;
    this.payloadSize = fields.payloadSize;
    this.dontFragment = fields.dontFragment ?? false;
    this.identification = fields.identification;
    this.fragmentOffset = fields.fragmentOffset ?? 0;
    this.moreFragments = fields.moreFragments ?? false;
    this.isFragment = this.moreFragments || this.fragmentOffset > 0;
    this.flowLabel = fields.flowLabel ?? 0;
    this.options = fields.options;
  }

  /** A header like this one, with some fields changed. */
  with(changes: Partial<IpHeaderFields>): this {
    const Type = this.constructor as new (fields: IpHeaderFields) => this;
    const { source, destination, protocol, ttl, tos, payloadSize, dontFragment, identification } = this;
    const { fragmentOffset, moreFragments, flowLabel, options } = this;
    const fields = {
      source,
      destination,
      protocol,
      ttl,
      tos,
      payloadSize,
      dontFragment,
      identification,
      fragmentOffset,
      moreFragments,
      flowLabel,
      options,
    };
    return new Type(Object.assign(fields, changes));
  }

  /** The same header with one hop less to live. */
  aged(): this {
    if (this.#aged === undefined) {
      // Each packet from outside has a header of its own, so this avoids the slower `with`.
      this.#aged = new (this.constructor as new (fields: IpHeaderFields) => this)(this);
      (this.#aged as { ttl: number }).ttl--;
    }
    return this.#aged;
  }

  markedCongested(): this | undefined {
    if ((this.tos & Ecn.congested) === Ecn.notCapable) return undefined;
    this.#congested ??= this.with({ tos: this.tos | Ecn.congested });
    return this.#congested;
  }

  /** The ports of a TCP or UDP packet, from the header after this one or else from the payload's bytes. */
  portsOf(inner: Header | undefined, payload: Uint8Array | undefined): Ports | undefined {
    if ((this.protocol !== IpProtocol.udp && this.protocol !== IpProtocol.tcp) || this.fragmentOffset > 0)
      return undefined;
    if (inner !== undefined)
      return (inner as Partial<Ports>).sourcePort === undefined ? undefined : (inner as Header & Ports);
    if (payload === undefined || payload.length < 4) return undefined;
    return { sourcePort: readUint(payload, 0, 2), destinationPort: readUint(payload, 2, 2) };
  }

  flowHash(inner: Header | undefined, payload: Uint8Array | undefined): number {
    // Only a first fragment has ports, and all must go the same way.
    const ports = this.isFragment ? undefined : this.portsOf(inner, payload);
    const addresses = mixBits(mixBits(this.source.hash ^ this.protocol) ^ this.destination.hash);
    return ports === undefined
      ? addresses
      : mixBits(addresses ^ ((ports.sourcePort << 16) | ports.destinationPort));
  }

  /** The checksum of a TCP, UDP or ICMPv6 message under this header, pseudo-header included. */
  checksumOf(message: Uint8Array): number {
    const addresses = sumOf(this.source) + sumOf(this.destination);
    return checksum(message, addresses + this.protocol + message.length);
  }

  abstract write(bytes: Uint8Array, context: WireContext): void;

  toString(): string {
    const fragment = this.isFragment ? ` offset ${this.fragmentOffset}${this.moreFragments ? "+" : ""}` : "";
    return `IPv${this.source.version} ${this.source} > ${this.destination} ttl ${this.ttl} tos ${this.tos}${fragment}`;
  }
}

/** Spreads every bit of a 32-bit number over all others, as MurmurHash3's last step does. */
export function mixBits(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
