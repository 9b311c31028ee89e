import { type Header, type MacAddress, writeCheckSequence } from "@packetloom/network";
import { type ControlKind, type Frame, type Management, type Mpdu, WINDOW } from "../frame.js";
import { littleEndian } from "./little-endian.js";

type Kind = ControlKind | Management["kind"] | "data" | "qos-data";

/** The first byte of each kind of frame: its subtype and its type (IEEE 802.11-2020 table 9-1). */
const TYPES: Readonly<Record<Kind, number>> = {
  "association-request": 0x00,
  "association-response": 0x10,
  beacon: 0x80,
  "add-block-ack-request": 0xd0,
  "add-block-ack-response": 0xd0,
  "block-ack-request": 0x84,
  "block-ack": 0x94,
  rts: 0xb4,
  cts: 0xc4,
  ack: 0xd4,
  data: 0x08,
  "qos-data": 0x88,
};
const FLAG = { up: 1, down: 2, retry: 8 } as const;
const SNAP = [0xaa, 0xaa, 3, 0, 0, 0];
const NO_ACK_POLICY = 0x20;
const COMPRESSED_BITMAP = 4;
/** The name of an ad hoc network is a local address. */
const AD_HOC_NETWORK = [2, 0, 0, 0, 0, 0];

function bytesOf({ value }: MacAddress): number[] {
  return littleEndian(value, 6).reverse();
}

function sequenceControl(sequence: number): number[] {
  return littleEndian((Math.max(0, sequence) % 4096) << 4, 2);
}

function restOfControl({ kind, transmitter, tid, firstSequence, bitmap }: Frame): number[] {
  if (kind === "ack" || kind === "cts") return [];
  if (kind === "rts") return bytesOf(transmitter);
  const bits = Array.from({ length: bitmap ? WINDOW / 8 : 0 }, (_, at) =>
    (bitmap as Uint8Array).subarray(8 * at, 8 * at + 8).reduceRight((byte, bit) => 2 * byte + bit, 0),
  );
  return [...bytesOf(transmitter), COMPRESSED_BITMAP, tid << 4, ...sequenceControl(firstSequence), ...bits];
}

function restOfMpdu({ transmitter, receiver, direction, tid }: Frame, mpdu: Mpdu, hasQos: boolean): number[] {
  const isData = mpdu.packet !== undefined;
  const third =
    direction === "up" ? (isData ? mpdu.destination : receiver) : isData ? mpdu.source : transmitter;
  const common = [
    ...bytesOf(transmitter),
    ...(direction ? bytesOf(third) : AD_HOC_NETWORK),
    ...sequenceControl(mpdu.sequence),
  ];
  if (!isData) return common;
  const qos = hasQos ? [tid | (receiver.isGroup ? NO_ACK_POLICY : 0), 0] : [];
  return [...common, ...qos, ...SNAP, mpdu.protocol >> 8, mpdu.protocol & 255];
}

/** An 802.11 header, with LLC and SNAP before data, and the checksum behind (§9.2 and §9.3). */
export class MacHeader implements Header {
  readonly size: number;
  readonly trailerSize: number = 4;
  readonly #bytes: readonly number[];
  readonly #text: string;

  constructor(frame: Frame, mpdu: Mpdu | undefined, hasQos: boolean) {
    const kind =
      frame.kind === "mpdus" ? (mpdu?.message?.kind ?? (hasQos ? "qos-data" : "data")) : frame.kind;
    const isRetry = mpdu !== undefined && mpdu.transmissions > 1;
    const flags = (mpdu?.packet && frame.direction ? FLAG[frame.direction] : 0) | (isRetry ? FLAG.retry : 0);
    const duration = littleEndian(Math.min(0x7fff, Math.ceil(frame.nav / 1000)), 2);
    const rest = mpdu ? restOfMpdu(frame, mpdu, hasQos) : restOfControl(frame);
    this.#bytes = [TYPES[kind], flags, ...duration, ...bytesOf(frame.receiver), ...rest];
    this.size = this.#bytes.length + this.trailerSize;
    this.#text = `802.11 ${kind} ${frame.transmitter} > ${frame.receiver}${isRetry ? " retry" : ""}`;
  }

  write(bytes: Uint8Array): void {
    bytes.set(this.#bytes);
    writeCheckSequence(bytes);
  }

  toString(): string {
    return this.#text;
  }
}
