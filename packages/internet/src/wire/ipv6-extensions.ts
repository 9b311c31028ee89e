import { type DropReason, readUint } from "@packetloom/network";
import type { IpHeader } from "./ip-header.js";

export const BASE_SIZE = 40;
export const FRAGMENT_SIZE = 8;
export const FRAGMENT = 44;
export const NO_NEXT_HEADER = 59;
const HOP_BY_HOP = 0;
const ROUTING = 43;
const DESTINATION_OPTIONS = 60;
/** The offsets of two fields in the base header. */
const [PAYLOAD_LENGTH, NEXT_HEADER] = [4, 6];

/** One extension header. Offsets count from the start of the packet. */
export interface Extension {
  readonly type: number;
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** Why a packet is dropped, and what its sender is told in a "parameter problem" (RFC 4443 §3.4). */
export interface ParameterProblem {
  readonly reason: DropReason;
  /** Undefined if the sender is told nothing. */
  readonly code?: 0 | 1 | 2;
  readonly pointer?: number;
  /** Whether it is told even of a packet to a group. */
  readonly isForGroupsToo?: boolean;
}

/** Whether a header of this type may follow another extension header. */
export function isExtension(type: number): boolean {
  return type === ROUTING || type === FRAGMENT || type === DESTINATION_OPTIONS;
}

/** Walks the headers in `bytes`, which follow the base header. It ends at one that is cut short, or after that of a true fragment. */
export function walkExtensions(firstType: number, bytes: Uint8Array): Extension[] {
  const found: Extension[] = [];
  let [type, at] = [firstType, 0];
  while (isExtension(type) || (type === HOP_BY_HOP && at === 0)) {
    const size = type === FRAGMENT ? FRAGMENT_SIZE : 8 * (1 + (bytes[at + 1] ?? 0));
    if (at + size > bytes.length) break;
    found.push({ type, offset: BASE_SIZE + at, bytes: bytes.subarray(at, at + size) });
    if (type === FRAGMENT && (readUint(bytes, at + 2, 2) & ~6) !== 0) break;
    type = bytes[at] as number;
    at += size;
  }
  return found;
}

function extensionsOf({ options }: IpHeader): Extension[] {
  return options ? walkExtensions(options[0] as number, options.subarray(1)) : [];
}

/** RFC 8200 §4.2: we know no options, so the two high bits of each one's type say what to do. */
function examineOptions({ offset, bytes }: Extension): ParameterProblem | undefined {
  let at = 2;
  while (at < bytes.length) {
    const type = bytes[at] as number;
    const end = at + (type === 0 ? 1 : 2 + (bytes[at + 1] ?? 0));
    if (end > bytes.length) return { reason: "malformed" };
    if (type >> 6 === 1) return { reason: "unknown-option" };
    if (type >> 6 > 1)
      return { reason: "unknown-option", code: 2, pointer: offset + at, isForGroupsToo: type >> 6 === 2 };
    at = end;
  }
  return undefined;
}

/** §4: of all extension headers, a node on the way looks only at the hop-by-hop options. */
export function examineInTransit(header: IpHeader): ParameterProblem | undefined {
  const [first] = extensionsOf(header);
  if (first === undefined) return header.protocol === HOP_BY_HOP ? { reason: "malformed" } : undefined;
  return first.type === HOP_BY_HOP ? examineOptions(first) : undefined;
}

/** §4.5. */
function examineFragment(header: IpHeader, offset: number): ParameterProblem | undefined {
  if (header.moreFragments && header.payloadSize % 8 !== 0)
    return { reason: "malformed", code: 0, pointer: PAYLOAD_LENGTH };
  return offset - BASE_SIZE + header.fragmentOffset + header.payloadSize > 65535
    ? { reason: "malformed", code: 0, pointer: offset + 2 }
    : undefined;
}

/** What the node that a packet is addressed to finds wrong with its extension headers. */
export function examineAtDestination(header: IpHeader): ParameterProblem | undefined {
  for (const extension of extensionsOf(header)) {
    const { type, offset, bytes } = extension;
    // §4.4: a routing header of an unknown type is passed over only if it has no segments left.
    if (type === ROUTING && bytes[3] !== 0) return { reason: "unknown-option", code: 0, pointer: offset + 2 };
    const problem =
      type === FRAGMENT
        ? examineFragment(header, offset)
        : type === DESTINATION_OPTIONS && examineOptions(extension);
    if (problem) return problem;
  }
  return undefined;
}

/** §4: the answer to a header that nobody takes points at the field that names it. */
export function unknownHeader(header: IpHeader): ParameterProblem {
  if (isExtension(header.protocol)) return { reason: "malformed" };
  return { reason: "unknown-protocol", code: 1, pointer: extensionsOf(header).at(-1)?.offset ?? NEXT_HEADER };
}

/** The `options` of a datagram that has been put together, from the header of its first fragment. */
export function withoutFragmentHeader(header: IpHeader): Uint8Array | undefined {
  const before = extensionsOf(header).at(-2);
  if (before === undefined) return undefined;
  const options = (header.options as Uint8Array).slice(0, -FRAGMENT_SIZE);
  options[1 + before.offset - BASE_SIZE] = header.protocol;
  return options;
}
