import type { IpAddress } from "../address/ip-address.js";
import type { IpHeader, IpHeaderFields } from "./ip-header.js";

/** What an IPv4 header is made from. */
export interface Ipv4HeaderFields extends IpHeaderFields {
  /** Tells the fragments of one datagram from those of another. */
  readonly identification: number;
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
  readonly identification: number;

  constructor(fields: Ipv4HeaderFields, ttl: number = fields.ttl) {
    this.source = fields.source;
    this.destination = fields.destination;
    this.protocol = fields.protocol;
    this.ttl = ttl;
    this.tos = fields.tos;
    this.payloadSize = fields.payloadSize;
    this.identification = fields.identification;
  }

  withTtl(ttl: number): Ipv4Header {
    return new Ipv4Header(this, ttl);
  }
}
