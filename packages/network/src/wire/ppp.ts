import { EtherType } from "../device/ether-type.js";
import type { Header } from "../packet/header.js";
import type { Packet } from "../packet/packet.js";
import { readUint, writeUint } from "./bytes.js";

/** PPP's numbers for IP (RFC 1332, RFC 5072). Other protocols go under their EtherType. */
const PPP_IPV4 = 0x0021;
const PPP_IPV6 = 0x0057;

/** The two bytes of a point-to-point frame that name its protocol (RFC 1661 §2). */
export class PppHeader implements Header {
  readonly size: number = 2;
  /** The EtherType of what the frame carries. */
  readonly protocol: number;

  constructor(protocol: number) {
    this.protocol = protocol;
  }

  write(bytes: Uint8Array): void {
    const { protocol } = this;
    if (protocol === EtherType.ipv4) writeUint(bytes, 0, 2, PPP_IPV4);
    else writeUint(bytes, 0, 2, protocol === EtherType.ipv6 ? PPP_IPV6 : protocol);
  }

  toString(): string {
    return `PPP 0x${this.protocol.toString(16)}`;
  }
}

const IPV4 = new PppHeader(EtherType.ipv4);
const IPV6 = new PppHeader(EtherType.ipv6);

/** The header for an EtherType. Those of IP are shared, to spare an allocation on each hop. */
export function pppHeaderFor(protocol: number): PppHeader {
  if (protocol === EtherType.ipv4) return IPV4;
  return protocol === EtherType.ipv6 ? IPV6 : new PppHeader(protocol);
}

/** Turns the first bytes of a frame that is only bytes into its header. Undefined if there are too few. */
export function decodePpp(frame: Packet): PppHeader | undefined {
  const bytes = frame.toBytes();
  if (bytes.length < 2) return undefined;
  const number = readUint(bytes, 0, 2);
  frame.setContents(bytes.subarray(2));
  const ip = number === PPP_IPV4 ? IPV4 : IPV6;
  const header = number === PPP_IPV4 || number === PPP_IPV6 ? ip : new PppHeader(number);
  frame.addHeader(header);
  return header;
}
