import { EtherType, type Packet, readUint } from "@packetloom/network";

/** A packet's user priority, from 0 to 7: the top three bits of its DSCP. */
export function priorityOf(packet: Packet, protocol: number): number {
  if (protocol !== EtherType.ipv4 && protocol !== EtherType.ipv6) return 0;
  if (packet.hasHeaders) return ((packet.outerHeader as { tos?: number }).tos ?? 0) >> 5;
  const bytes = packet.payload;
  if (bytes === undefined || bytes.length < 2) return 0;
  return (readUint(bytes, 0, 2) >> (protocol === EtherType.ipv4 ? 5 : 9)) & 7;
}
