import type { MacAddress, Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { type IpHeader, IpProtocol } from "../wire/ip-header.js";
import { examineInTransit } from "../wire/ipv6-extensions.js";
import type { IpInterface } from "./ip-interface.js";

/** Whether a whole TCP or UDP packet has a checksum, and that is wrong. */
function hasBadChecksum(header: IpHeader, message: Uint8Array): boolean {
  const isSummed =
    header.protocol === IpProtocol.tcp ||
    (header.protocol === IpProtocol.udp && Boolean(message[6] || message[7]));
  return isSummed && !header.isFragment && header.checksumOf(message) !== 0;
}

/** `::`, or IPv4's network 0: what a host sends from while it has no address. */
function isNobody(address: IpAddress): boolean {
  return address.version === 4 ? address.hash >>> 24 === 0 : address.isUnspecified;
}

/** Whether no host may have sent a packet with these addresses here, or no router may pass it on. */
function hasBadAddress(
  { source, destination }: IpHeader,
  incoming: IpInterface,
  frameTo: MacAddress | undefined,
): boolean {
  const { ip, device } = incoming;
  // RFC 1122 §3.3.6 and RFC 1812 §5.3.4: a frame to all must hold a packet to all.
  const isInGroupFrame = frameTo?.isGroup && !device?.isPointToPoint;
  if ((isInGroupFrame || isNobody(source)) && !incoming.isGroupAddress(destination)) return true;
  // RFC 1812 §5.3.7: class E, which ends in the broadcast address, and network 0.
  if (ip.version === 4 && (source.hash >>> 28 === 0xf || isNobody(destination))) return true;
  if (incoming.isGroupAddress(source) || (device !== undefined && ip.owns(source))) return true;
  // RFC 4291 §2.5.6: a link-local source must not leave its link.
  return ip.rules.isLinkLocal(source) && !ip.owns(destination) && !destination.isMulticast;
}

/**
 * Takes the IP header off a packet that has arrived as bytes, and so may hold anything. Returns undefined if it is dropped.
 * @param frameTo The link address that its frame was sent to.
 */
export function decodeArrival(
  packet: Packet,
  incoming: IpInterface,
  frameTo: MacAddress | undefined,
): IpHeader | undefined {
  const { ip, device } = incoming;
  const bytes = packet.toBytes();
  const header = ip.foreseen?.bytes === bytes ? ip.foreseen.header : ip.rules.Header.read(bytes);
  if (typeof header === "string" || isMalformed(header, bytes.length)) {
    if (header === "bad-checksum") device?.noteBadChecksum();
    device?.node.deviceDrop.emit(packet, typeof header === "string" ? header : "malformed", device);
    return undefined;
  }
  packet.setContents(bytes.subarray(header.size, header.size + header.payloadSize));
  if (hasBadAddress(header, incoming, frameTo)) {
    ip.drop.emit(header, packet, "bad-address", incoming);
    return undefined;
  }
  const problem = ip.version === 6 && examineInTransit(header);
  if (problem) {
    ip.icmp.refuse(problem, header, packet, incoming);
    return undefined;
  }
  // Also for a packet that is only passing through, whose receiver would drop it without a word.
  if (device?.leadsOutside && !device.isArrivalSummed && hasBadChecksum(header, packet.toBytes()))
    device.noteBadChecksum();
  return header;
}

function isMalformed({ source, destination, size, payloadSize }: IpHeader, length: number): boolean {
  // RFC 1122 §3.2.1.3: these addresses never come from a link.
  const isMartian =
    source.isLoopback || source.isMulticast || destination.isLoopback || destination.isUnspecified;
  return isMartian || size + payloadSize > length;
}

/** For an IPv6 datagram that has been put together: takes off the extension headers that were in its fragments. Undefined if it is a fragment yet again. */
export function decodeInnerExtensions(
  packet: Packet,
  header: IpHeader,
  { ip }: IpInterface,
): IpHeader | undefined {
  packet.addHeader(header);
  const bytes = packet.toBytes();
  const whole = ip.rules.Header.read(bytes) as IpHeader;
  packet.setContents(bytes.subarray(whole.size));
  return whole.isFragment ? undefined : whole;
}
