import type { Packet } from "../packet/packet.js";
import { readUint } from "./bytes.js";

const TAG_SIZE = 4;

/** IEEE 802.1Q's customer and service tags. */
function isTag(etherType: number): boolean {
  return etherType === 0x8100 || etherType === 0x88a8;
}

/** The bytes of the VLAN tags, up to two, at the start of a packet of that EtherType. They do not count towards an MTU. */
export function tagBytesOf({ payload }: Packet, etherType: number): number {
  if (!isTag(etherType) || payload === undefined) return 0;
  return isTag(readUint(payload, 2, 2)) ? 2 * TAG_SIZE : TAG_SIZE;
}

/** Takes off a tag that gives only a priority, and no VLAN. Returns the EtherType behind it, or undefined if there is no such tag. */
export function removePriorityTag(packet: Packet, etherType: number): number | undefined {
  const bytes = etherType === 0x8100 && !packet.hasHeaders ? packet.payload : undefined;
  if (bytes === undefined || bytes.length < TAG_SIZE || (readUint(bytes, 0, 2) & 0xfff) !== 0)
    return undefined;
  const inner = readUint(bytes, 2, 2);
  if (isTag(inner)) return undefined;
  packet.setContents(bytes.subarray(TAG_SIZE));
  return inner;
}
