import { MacAddress, readUint, writeUint } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { Ipv6Address } from "../address/ipv6-address.js";

/** ICMPv6's types for address resolution (RFC 4861 §4.3 and §4.4). */
export const SOLICITATION = 135;
export const ADVERTISEMENT = 136;

/** What follows the ICMP header in both. The link address is the sender's, or the target's in an advertisement. */
export interface NeighbourMessage {
  readonly target: IpAddress;
  readonly mac: MacAddress | undefined;
}

function addressOption(type: number): number {
  return type === SOLICITATION ? 1 : 2;
}

export function writeNeighbourMessage(type: number, target: IpAddress, mac: MacAddress): Uint8Array {
  const bytes = new Uint8Array(24);
  bytes.set(target.toBytes());
  bytes.set([addressOption(type), 1], 16);
  writeUint(bytes, 18, 6, mac.value);
  return bytes;
}

/** Undefined if it fails the checks of §7.1. */
export function readNeighbourMessage(type: number, bytes: Uint8Array): NeighbourMessage | undefined {
  if (bytes.length < 16) return undefined;
  let mac: MacAddress | undefined;
  for (let at = 16; at < bytes.length; ) {
    const length = 8 * (bytes[at + 1] ?? 0);
    if (length === 0 || at + length > bytes.length) return undefined;
    if (bytes[at] === addressOption(type)) mac = new MacAddress(readUint(bytes, at + 2, 6));
    at += length;
  }
  const target = new Ipv6Address(bytes.subarray(0, 16));
  return target.isMulticast ? undefined : { target, mac };
}
