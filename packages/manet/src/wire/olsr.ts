import type { Address } from "../manet-routing.js";
import { bytesOf, wordAt, wordsIn } from "./words.js";

export const OLSR_PORT = 698;
export const MESSAGE_TYPE = { hello: 1, topology: 2, interfaces: 3 } as const;
export const LINK_TYPE = { unspecified: 0, asymmetric: 1, symmetric: 2, lost: 3 } as const;
export const NEIGHBOUR_TYPE = { none: 0, symmetric: 1, relay: 2 } as const;
export const WILLINGNESS = { never: 0, usual: 3, always: 7 } as const;

/** In nanoseconds: the unit of RFC 3626 §18.3's times, and the longest that they can state. */
const TIME_UNIT = 62.5e6;
export const LONGEST_VALIDITY = TIME_UNIT * (31 / 16) * 2 ** 15;
const HEADER_WORDS = 3;

/** A message (§3.3.2). Its body is 32-bit numbers. */
export interface OlsrMessage {
  readonly type: number;
  /** In nanoseconds. */
  readonly validity: number;
  readonly originator: Address;
  readonly ttl: number;
  readonly hops: number;
  readonly sequence: number;
  readonly body: readonly number[];
}

/** One address of a HELLO, with its two types (§6.1). */
export interface HelloLink {
  readonly address: Address;
  readonly link: number;
  readonly neighbour: number;
}

function timeOf(code: number): number {
  return TIME_UNIT * (1 + (code >> 4) / 16) * 2 ** (code & 15);
}

/** The shortest time that can be stated and is at least `time`. */
function codeOf(time: number): number {
  const power = Math.max(0, Math.floor(Math.log2(time / TIME_UNIT)));
  const fraction = Math.max(0, Math.ceil(16 * (time / (TIME_UNIT * 2 ** power) - 1)));
  return fraction === 16 ? power + 1 : (fraction << 4) | power;
}

/** In bytes. */
export function sizeOf({ body }: OlsrMessage): number {
  return 4 * (HEADER_WORDS + body.length);
}

export function encodeOlsr(sequence: number, messages: readonly OlsrMessage[]): Uint8Array {
  const words = messages.flatMap((message) => [
    (message.type << 24) | (codeOf(message.validity) << 16) | sizeOf(message),
    message.originator,
    (message.ttl << 24) | (message.hops << 16) | (message.sequence & 0xffff),
    ...message.body,
  ]);
  return bytesOf([((4 + 4 * words.length) << 16) | (sequence & 0xffff), ...words]);
}

/** Undefined if it is malformed. */
export function decodeOlsr(bytes: Uint8Array): OlsrMessage[] | undefined {
  if (bytes.length <= 4 || wordAt(bytes, 0) >>> 16 !== bytes.length) return undefined;
  const messages: OlsrMessage[] = [];
  for (let at = 4; at < bytes.length; ) {
    const size = at + 4 <= bytes.length ? wordAt(bytes, at) & 0xffff : 0;
    if (size < 4 * HEADER_WORDS || size % 4 !== 0 || at + size > bytes.length) return undefined;
    const type = bytes[at] as number;
    const body = wordsIn(bytes, at + 4 * HEADER_WORDS, at + size);
    if (
      type === MESSAGE_TYPE.hello
        ? linksOf(body) === undefined
        : type === MESSAGE_TYPE.topology && body.length === 0
    )
      return undefined;
    messages.push({
      type,
      validity: timeOf(bytes[at + 1] as number),
      originator: wordAt(bytes, at + 4),
      ttl: bytes[at + 8] as number,
      hops: bytes[at + 9] as number,
      sequence: wordAt(bytes, at + 8) & 0xffff,
      body,
    });
    at += size;
  }
  return messages;
}

/** @param interval In nanoseconds. */
export function helloBody(interval: number, links: readonly HelloLink[]): number[] {
  const groups = new Map<number, Address[]>();
  for (const { address, link, neighbour } of links) {
    const code = (neighbour << 2) | link;
    if (groups.get(code)?.push(address) === undefined) groups.set(code, [address]);
  }
  const listed = [...groups].flatMap(([code, addresses]) => [
    (code << 24) | (4 + 4 * addresses.length),
    ...addresses,
  ]);
  return [(codeOf(interval) << 8) | WILLINGNESS.usual, ...listed];
}

/** What the body of a HELLO lists; undefined if it is malformed. Unknown link codes are passed over. */
export function linksOf(body: readonly number[]): HelloLink[] | undefined {
  if (body.length === 0) return undefined;
  const links: HelloLink[] = [];
  for (let at = 1; at < body.length; ) {
    const code = (body[at] as number) >>> 24;
    const end = at + ((body[at] as number) & 0xffff) / 4;
    if (!Number.isInteger(end) || end <= at || end > body.length) return undefined;
    while (++at < end)
      if (code < 12) links.push({ address: body[at] as Address, link: code & 3, neighbour: code >> 2 });
  }
  return links;
}
