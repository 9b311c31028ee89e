import type { IpAddress } from "../address/ip-address.js";
import type { IpHeader, IpHeaderFields } from "./ip-header.js";

/** What an IPv4 header is made from. */
export interface Ipv4HeaderFields extends IpHeaderFields {
  /**
   * Tells the fragments of one datagram from those of another. Without it, the packet's uid serves
   * when one is needed, so that the packets of a flow can share a header.
   */
  readonly identification?: number | undefined;
}

/** An IPv4 header (RFC 791 §3.1). */
export class Ipv4Header implements IpHeader, Ipv4HeaderFields {
  readonly size: number = 20;
  readonly source: IpAddress;
  readonly destination: IpAddress;
  readonly protocol: number;
  readonly ttl: number;
  readonly tos: number;
  readonly payloadSize: number;
  readonly identification: number | undefined;
  #aged: Ipv4Header | undefined;

  constructor(fields: Ipv4HeaderFields, ttl: number = fields.ttl) {
    this.source = fields.source;
    this.destination = fields.destination;
    this.protocol = fields.protocol;
    this.ttl = ttl;
    this.tos = fields.tos;
    this.payloadSize = fields.payloadSize;
    this.identification = fields.identification;
  }

  aged(): Ipv4Header {
    this.#aged ??= new Ipv4Header(this, this.ttl - 1);
    return this.#aged;
  }
}
