import type { Header } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";

/** The numbers of the protocols that IP carries. */
export const IpProtocol = { icmp: 1, tcp: 6, udp: 17, icmpv6: 58 } as const;

/** What the headers of both IP versions have. */
export interface IpHeader extends Header {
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
  /** The same header with one hop less to live. */
  aged(): IpHeader;
}

/** What an IP header is made from. */
export type IpHeaderFields = Omit<IpHeader, keyof Header | "aged">;
