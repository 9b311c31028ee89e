import { type DropReason, Packet, readUint } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { NeighbourDiscovery } from "../neighbour/neighbour-discovery.js";
import { IcmpHeader } from "../wire/icmp.js";
import type { IpHeader } from "../wire/ip-header.js";
import type { ParameterProblem } from "../wire/ipv6-extensions.js";
import { ADVERTISEMENT, SOLICITATION } from "../wire/neighbour-discovery.js";
import {
  errorKindOf,
  ICMPV4,
  ICMPV6,
  type IcmpDialect,
  type IcmpError,
  type IcmpErrorKind,
} from "./icmp-error.js";
import type { IcmpHost, IcmpLink } from "./icmp-host.js";

/** RFC 4443 §2.4 (f): errors are limited by a token bucket, to 1,000 a second after a burst of 50. */
const NANOSECONDS_PER_ERROR = 1e6;
const BURST = 50;
const PARAMETER_PROBLEM = 4;

/** Hears what comes back for the echo requests with one identifier. */
export interface EchoListener {
  hearReply(sequence: number, packet: Packet, header: IpHeader): void;
  hearError(sequence: number, error: IcmpError): void;
}

/** One IP layer's ICMP: it answers echo requests, and sends and receives errors. */
export class Icmp {
  readonly dialect: IcmpDialect;
  readonly #ip: IcmpHost;
  #listeners: Map<number, EchoListener> | undefined;
  #bucketFullAt = 0;

  constructor(ip: IcmpHost) {
    this.#ip = ip;
    this.dialect = ip.version === 4 ? ICMPV4 : ICMPV6;
  }

  /** Returns the identifier under which `listener` now hears. */
  listen(listener: EchoListener): number {
    this.#listeners ??= new Map();
    let identifier = this.#listeners.size + 1;
    while (this.#listeners.has(identifier)) identifier++;
    if (identifier > 0xffff) throw new Error(`node "${this.#ip.node.name}" has no free echo identifier left`);
    this.#listeners.set(identifier, listener);
    return identifier;
  }

  unlisten(identifier: number): void {
    this.#listeners?.delete(identifier);
  }

  /** Tells the sender of `packet` what became of it, unless RFC 1122 §3.2.2 or RFC 4443 §2.4 forbids that. */
  sendError(kind: IcmpErrorKind, header: IpHeader, packet: Packet, mtu = 0): void {
    if (!this.#ip.isGroupAddress(header.destination))
      this.#report(new IcmpHeader(...this.dialect.errors[kind], mtu), header, packet);
  }

  /** Drops a packet, and sends the "parameter problem" that goes with that, if any does. */
  refuse(
    { reason, code, pointer = 0, isForGroupsToo }: ParameterProblem,
    header: IpHeader,
    packet: Packet,
    incoming: IcmpLink,
  ): void {
    this.#ip.drop.emit(header, packet, reason, incoming);
    if (code !== undefined && (isForGroupsToo || !header.destination.isMulticast))
      this.#report(new IcmpHeader(PARAMETER_PROBLEM, code, pointer), header, packet, incoming);
  }

  decode(packet: Packet, header: IpHeader): DropReason | undefined {
    return IcmpHeader.decode(packet, header);
  }

  receive(packet: Packet, header: IpHeader, incoming: IcmpLink): void {
    const icmp = packet.removeHeader(IcmpHeader);
    if (icmp === undefined) return;
    const { type, value } = icmp;
    const { neighbours } = incoming;
    let isSound = true;
    if (type === this.dialect.echoRequest) this.#echo(packet, icmp, header, incoming);
    else if (type === this.dialect.echoReply)
      this.#listeners?.get(value >>> 16)?.hearReply(value & 0xffff, packet, header);
    else if (this.dialect.isError(type)) isSound = this.#passOnError(icmp, packet.toBytes(), header.source);
    else if ((type === SOLICITATION || type === ADVERTISEMENT) && neighbours instanceof NeighbourDiscovery) {
      isSound = neighbours.receiveMessage(icmp, packet, header);
    }
    if (!isSound) this.#ip.drop.emit(header, packet, "malformed", incoming);
  }

  receiveError(error: IcmpError): void {
    if (error.quote[0] !== this.dialect.echoRequest) return;
    this.#listeners?.get(readUint(error.quote, 4, 2))?.hearError(readUint(error.quote, 6, 2), error);
  }

  #echo(
    packet: Packet,
    { value }: IcmpHeader,
    { source: destination, destination: asked, tos }: IpHeader,
    via: IcmpLink,
  ): void {
    const source = via.isGroupAddress(asked) ? via.sourceFor(destination) : asked;
    if (source === undefined || destination.isUnspecified) return;
    packet.addHeader(new IcmpHeader(this.dialect.echoReply, 0, value));
    this.#ip.send(packet, { source, destination, protocol: this.dialect.protocol, tos: tos & ~3 });
  }

  #passOnError({ type, code, value }: IcmpHeader, bytes: Uint8Array, from: IpAddress): boolean {
    const kind = errorKindOf(this.dialect, type, code);
    if (kind === undefined) return true;
    const header = this.#ip.rules.Header.read(bytes);
    if (typeof header === "string" || bytes.length < header.size + 8) return false;
    const mtu = this.#ip.version === 4 ? value & 0xffff : value;
    this.#ip.datapath.receiveError({
      kind,
      from,
      mtu: kind === "too-big" ? mtu : 0,
      header,
      quote: bytes.subarray(header.size),
    });
    return true;
  }

  #report(icmp: IcmpHeader, header: IpHeader, packet: Packet, incoming?: IcmpLink): void {
    const ip = this.#ip;
    const { source: destination } = header;
    if (!this.#mayAnswer(header, packet) || !this.#takeToken()) return;
    const isOnLink = incoming !== undefined && ip.rules.isLinkLocal(destination);
    const source = ip.owns(header.destination)
      ? header.destination
      : isOnLink
        ? incoming.linkLocalAddress
        : ip.sourceFor(destination);
    if (source === undefined) return;
    const offending = packet.copy();
    offending.addHeader(header);
    const error = new Packet(ip.node.simulator, offending.toBytes().slice(0, this.dialect.quoteSize(header)));
    error.addHeader(icmp);
    ip.send(error, { source, destination, protocol: this.dialect.protocol });
  }

  #mayAnswer(header: IpHeader, packet: Packet): boolean {
    const { source, fragmentOffset } = header;
    if (fragmentOffset > 0 || source.isUnspecified || this.#ip.isGroupAddress(source)) return false;
    if (header.protocol !== this.dialect.protocol) return true;
    return !this.dialect.isError(packet.peekHeader(IcmpHeader)?.type ?? packet.toBytes(header)[0] ?? 0);
  }

  #takeToken(): boolean {
    const { now } = this.#ip.node.simulator;
    const fullAt = Math.max(now, this.#bucketFullAt) + NANOSECONDS_PER_ERROR;
    if (fullAt - now > BURST * NANOSECONDS_PER_ERROR) return false;
    this.#bucketFullAt = fullAt;
    return true;
  }
}
