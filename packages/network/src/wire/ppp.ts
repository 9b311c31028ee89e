import { EtherType } from "../device/ether-type.js";
import type { Header } from "../packet/header.js";

/** The two bytes of a point-to-point frame that name its protocol (RFC 1661 §2). */
export class PppHeader implements Header {
  readonly size: number = 2;
  /** The EtherType of what the frame carries. */
  readonly protocol: number;

  constructor(protocol: number) {
    this.protocol = protocol;
  }
}

const IPV4 = new PppHeader(EtherType.ipv4);
const IPV6 = new PppHeader(EtherType.ipv6);

/** The header for an EtherType. Those of IP are shared, to spare an allocation on each hop. */
export function pppHeaderFor(protocol: number): PppHeader {
  if (protocol === EtherType.ipv4) return IPV4;
  return protocol === EtherType.ipv6 ? IPV6 : new PppHeader(protocol);
}
