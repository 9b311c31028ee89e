import type { MacAddress, Packet } from "@packetloom/network";
import type { Rate } from "./phy/rate.js";

/** What radios tell each other about themselves. */
export type Management =
  | { readonly kind: "beacon" | "association-request"; readonly ssid: string }
  | { readonly kind: "association-response"; readonly id: number }
  | { readonly kind: "add-block-ack-request"; readonly tid: number; readonly sequence: number }
  | { readonly kind: "add-block-ack-response"; readonly tid: number };

/** The traffic identifier under which management frames are queued. Data has 0 to 7. */
export const MANAGEMENT_TID = 8;
/** How many frames a block ACK covers. */
export const WINDOW = 64;

/** Whole frames, and the parts of others, in bytes. */
export const BYTES = {
  ack: 14,
  cts: 14,
  rts: 20,
  "block-ack": 32,
  "block-ack-request": 24,
  /** With the checksum. */
  header: 28,
  qos: 2,
  snap: 8,
  delimiter: 4,
} as const;

/** A packet or a management message, from when it is queued until it is acknowledged or dropped. */
export class Mpdu {
  readonly packet: Packet | undefined;
  readonly source: MacAddress;
  readonly destination: MacAddress;
  readonly protocol: number;
  /** In bytes, on the air. */
  readonly size: number;
  message: Management | undefined;
  /** In nanoseconds. */
  expiresAt = 0;
  /** Given when it is first taken to be sent. It never wraps, except in captures. */
  sequence = -1;
  transmissions = 0;
  /** How often it went unanswered. */
  failures = 0;
  /** How often in a row an RTS before it did. */
  rtsFailures = 0;
  /** Set by the receiver. The sender acts as if it could not know, but does not report such a packet as lost. */
  hasArrived = false;

  constructor(
    packet: Packet | undefined,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
    size: number,
  ) {
    this.packet = packet;
    this.source = source;
    this.destination = destination;
    this.protocol = protocol;
    this.size = size;
  }
}

export type ControlKind = "ack" | "rts" | "cts" | "block-ack" | "block-ack-request";

const NONE: readonly Mpdu[] = [];

/** What one transmission carries: a control frame, one data or management frame, or an A-MPDU. Times are in nanoseconds. */
export class Frame {
  readonly kind: ControlKind | "mpdus";
  readonly transmitter: MacAddress;
  readonly receiver: MacAddress;
  readonly rate: Rate;
  readonly bytes: number;
  readonly airtime: number;
  mpdus: readonly Mpdu[] = NONE;
  /** How long after its end others must stay silent. */
  nav = 0;
  tid = 0;
  /** Where the window of a block ACK, or of a request for one, begins. */
  firstSequence = 0;
  /** For a block ACK, a byte for each frame of the window: 1 if it has arrived. */
  bitmap: Uint8Array | undefined;
  /** In an answer, the signal of what it answers, for the ideal rate control. */
  snr: number | undefined;
  /** Whether it goes from an access point, to one, or neither. */
  direction: "down" | "up" | undefined;
  /** The addresses of those who have decoded a frame to a group, if a monitor wants to know. */
  heardBy: Set<MacAddress> | undefined;

  constructor(kind: Frame["kind"], transmitter: MacAddress, receiver: MacAddress, rate: Rate, bytes: number) {
    this.kind = kind;
    this.transmitter = transmitter;
    this.receiver = receiver;
    this.rate = rate;
    this.bytes = bytes;
    this.airtime = rate.airtime(bytes);
  }

  /** Whether a block ACK answers it, and not an ACK. */
  get wantsBlockAck(): boolean {
    return this.mpdus.length > 1 || this.kind === "block-ack-request";
  }
}

/** The length of an A-MPDU of `bytes` once a frame of `size` is added. Each begins at a multiple of four. */
export function extended(bytes: number, size: number): number {
  return ((bytes + 3) & ~3) + BYTES.delimiter + size;
}
