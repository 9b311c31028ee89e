import type { Address } from "../manet-routing.js";
import { bytesOf, wordAt } from "./words.js";

export const AODV_PORT = 654;
/** One route error names at most this many destinations. */
export const MOST_UNREACHABLE = 150;

export interface RouteRequest {
  readonly type: "request";
  readonly isGratuitous: boolean;
  readonly isForDestinationOnly: boolean;
  readonly hops: number;
  readonly id: number;
  readonly destination: Address;
  /** Undefined if the originator knows none. */
  readonly destinationSequence: number | undefined;
  readonly originator: Address;
  readonly originatorSequence: number;
}

export interface RouteReply {
  readonly type: "reply";
  readonly hops: number;
  readonly destination: Address;
  readonly destinationSequence: number;
  readonly originator: Address;
  /** In milliseconds. */
  readonly lifetime: number;
}

export interface RouteError {
  readonly type: "error";
  readonly unreachable: readonly (readonly [destination: Address, sequence: number])[];
}

export type AodvMessage = RouteRequest | RouteReply | RouteError;

const TYPE = { request: 1, reply: 2, error: 3, acknowledgment: 4 } as const;
const FLAG = { gratuitous: 0x20, destinationOnly: 0x10, unknownSequence: 0x08 } as const;

/** RFC 3561 §5. */
export function encodeAodv(message: AodvMessage): Uint8Array {
  const type = TYPE[message.type] << 24;
  if (message.type === "error")
    return bytesOf([type | message.unreachable.length, ...message.unreachable.flat()]);
  const { hops, destination, destinationSequence, originator } = message;
  if (message.type === "reply")
    return bytesOf([type | hops, destination, message.destinationSequence, originator, message.lifetime]);
  const flags =
    (message.isGratuitous ? FLAG.gratuitous : 0) |
    (message.isForDestinationOnly ? FLAG.destinationOnly : 0) |
    (destinationSequence === undefined ? FLAG.unknownSequence : 0);
  return bytesOf([
    type | (flags << 16) | hops,
    message.id,
    destination,
    destinationSequence ?? 0,
    originator,
    message.originatorSequence,
  ]);
}

/** Undefined if it is malformed. Extensions are passed over, and so is an acknowledgment, which is never asked for. */
export function decodeAodv(bytes: Uint8Array): AodvMessage | "ignored" | undefined {
  const type = bytes[0];
  const flags = bytes[1] as number;
  const count = bytes[3] as number;
  if (type === TYPE.request && bytes.length >= 24) {
    return {
      type: "request",
      isGratuitous: (flags & FLAG.gratuitous) !== 0,
      isForDestinationOnly: (flags & FLAG.destinationOnly) !== 0,
      hops: count,
      id: wordAt(bytes, 4),
      destination: wordAt(bytes, 8),
      destinationSequence: flags & FLAG.unknownSequence ? undefined : wordAt(bytes, 12),
      originator: wordAt(bytes, 16),
      originatorSequence: wordAt(bytes, 20),
    };
  }
  if (type === TYPE.reply && bytes.length >= 20) {
    return {
      type: "reply",
      hops: count,
      destination: wordAt(bytes, 4),
      destinationSequence: wordAt(bytes, 8),
      originator: wordAt(bytes, 12),
      lifetime: wordAt(bytes, 16) >>> 0,
    };
  }
  if (type === TYPE.error && count > 0 && bytes.length >= 4 + 8 * count)
    return {
      type: "error",
      unreachable: Array.from({ length: count }, (_, at) => [
        wordAt(bytes, 4 + 8 * at),
        wordAt(bytes, 8 + 8 * at),
      ]),
    };
  return type === TYPE.acknowledgment && bytes.length >= 2 ? "ignored" : undefined;
}
