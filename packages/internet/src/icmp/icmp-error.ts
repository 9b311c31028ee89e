import type { IpAddress } from "../address/ip-address.js";
import { type IpHeader, IpProtocol } from "../wire/ip-header.js";

/** What an ICMP error says went wrong. */
export type IcmpErrorKind =
  | "network-unreachable"
  | "host-unreachable"
  | "protocol-unreachable"
  | "port-unreachable"
  | "too-big"
  | "ttl-expired"
  | "reassembly-timeout";

/** An ICMP error about a packet that this node sent. */
export interface IcmpError {
  readonly kind: IcmpErrorKind;
  /** Who reported it. */
  readonly from: IpAddress;
  /** For `"too-big"`, the size in bytes that would have passed; else 0. */
  readonly mtu: number;
  /** The packet's IP header. */
  readonly header: IpHeader;
  /** At least the first eight bytes that followed it. */
  readonly quote: Uint8Array;
}

/** The numbers of one version of ICMP. */
export interface IcmpDialect {
  readonly protocol: number;
  readonly echoRequest: number;
  readonly echoReply: number;
  /** Type and code. An unknown code of a known type is read as that type's first entry. */
  readonly errors: Readonly<Record<IcmpErrorKind, readonly [type: number, code: number]>>;
  isError(type: number): boolean;
  /** How many bytes of the offending packet an error carries. */
  quoteSize(header: IpHeader): number;
}

/** RFC 792 and RFC 1191 §4. */
export const ICMPV4: IcmpDialect = {
  protocol: 1,
  echoRequest: 8,
  echoReply: 0,
  errors: {
    "host-unreachable": [3, 1],
    "network-unreachable": [3, 0],
    "protocol-unreachable": [3, 2],
    "port-unreachable": [3, 3],
    "too-big": [3, 4],
    "ttl-expired": [11, 0],
    "reassembly-timeout": [11, 1],
  },
  isError: (type: number): boolean => [3, 4, 5, 11, 12].includes(type),
  quoteSize: (header: IpHeader): number => header.size + 8,
};

/** What the least IPv6 MTU leaves after the headers of an error. */
const MOST_QUOTED = 1280 - 48;

/** RFC 4443 §3. */
export const ICMPV6: IcmpDialect = {
  protocol: 58,
  echoRequest: 128,
  echoReply: 129,
  errors: {
    "host-unreachable": [1, 3],
    "network-unreachable": [1, 0],
    "protocol-unreachable": [4, 1],
    "port-unreachable": [1, 4],
    "too-big": [2, 0],
    "ttl-expired": [3, 0],
    "reassembly-timeout": [3, 1],
  },
  isError: (type: number): boolean => type < 128,
  // §2.4 (c) asks for as much as fits. But Wireshark sums a TCP segment that is cut short and calls it
  // damaged, so of one that does not fit we quote what IPv4 would.
  quoteSize: ({ size, payloadSize, protocol }: IpHeader): number =>
    protocol === IpProtocol.tcp && size + payloadSize > MOST_QUOTED ? size + 8 : MOST_QUOTED,
};

export function errorKindOf({ errors }: IcmpDialect, type: number, code: number): IcmpErrorKind | undefined {
  const kinds = (Object.keys(errors) as IcmpErrorKind[]).filter((kind) => errors[kind][0] === type);
  return kinds.find((kind) => errors[kind][1] === code) ?? kinds[0];
}
