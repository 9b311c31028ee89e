import {
  type DropReason,
  type Header,
  type Packet,
  readUint,
  type WireContext,
  writeUint,
} from "@packetloom/network";
import { IpHeader, type Ports } from "./ip-header.js";

/** The bits of a TCP header's flags. */
export const TcpFlag = { fin: 1, syn: 2, rst: 4, psh: 8, ack: 16, urg: 32, ece: 64, cwr: 128 } as const;

/** The options that only a SYN has. */
export interface SynOptions {
  /** The most bytes of payload and options that its sender takes in a segment. */
  readonly mss?: number | undefined;
  /** How many bits its sender's later windows are shifted by. */
  readonly windowScale?: number | undefined;
  readonly sackPermitted?: boolean | undefined;
}

/** What a TCP header is made from. Sequence numbers and timestamps are 32 bits, unsigned. */
export interface TcpHeaderFields extends Ports {
  readonly sequence: number;
  readonly acknowledgment: number;
  /** See {@link TcpFlag}. */
  readonly flags: number;
  /** As on the wire, before scaling. */
  readonly window: number;
  /** Its sender's clock (RFC 7323); undefined without that option. */
  readonly timestamp?: number | undefined;
  readonly timestampEcho?: number | undefined;
  /** The left and right edge of each SACK block in turn (RFC 2018). */
  readonly sackEdges?: readonly number[] | undefined;
  readonly synOptions?: SynOptions | undefined;
}

const BASE_SIZE = 20;
const END = 0;
const NOP = 1;
const MSS = 2;
const WINDOW_SCALE = 3;
const SACK_PERMITTED = 4;
const SACK = 5;
const TIMESTAMPS = 8;

function optionsSize({ timestamp, sackEdges, synOptions: syn }: TcpHeaderFields): number {
  let size = timestamp === undefined ? 0 : 10;
  if (sackEdges !== undefined) size += 2 + 4 * sackEdges.length;
  if (syn !== undefined)
    size +=
      (syn.mss === undefined ? 0 : 4) + (syn.windowScale === undefined ? 0 : 3) + (syn.sackPermitted ? 2 : 0);
  return (size + 3) & ~3;
}

type Options = {
  -readonly [Key in "timestamp" | "timestampEcho" | "sackEdges" | "synOptions"]: TcpHeaderFields[Key];
};

/** Unknown options, and known ones of the wrong length, are passed over. Undefined if a length leads nowhere. */
function readOptions(bytes: Uint8Array): Options | undefined {
  const options: Options = {
    timestamp: undefined,
    timestampEcho: undefined,
    sackEdges: undefined,
    synOptions: undefined,
  };
  for (let at = 0; at < bytes.length && bytes[at] !== END; ) {
    const kind = bytes[at];
    const length = kind === NOP ? 1 : (bytes[at + 1] ?? 0);
    if ((kind !== NOP && length < 2) || at + length > bytes.length) return undefined;
    const value = at + 2;
    if (kind === TIMESTAMPS && length === 10) {
      options.timestamp = readUint(bytes, value, 4);
      options.timestampEcho = readUint(bytes, value + 4, 4);
    } else if (kind === SACK && length > 2 && length % 8 === 2) {
      options.sackEdges = Array.from({ length: (length - 2) / 4 }, (_, edge) =>
        readUint(bytes, value + 4 * edge, 4),
      );
    } else if (kind === MSS && length === 4) {
      options.synOptions = { ...options.synOptions, mss: readUint(bytes, value, 2) };
    } else if (kind === WINDOW_SCALE && length === 3) {
      options.synOptions = { ...options.synOptions, windowScale: bytes[value] };
    } else if (kind === SACK_PERMITTED && length === 2) {
      options.synOptions = { ...options.synOptions, sackPermitted: true };
    }
    at += length;
  }
  return options;
}

/** A TCP header (RFC 9293 §3.1). */
export class TcpHeader implements Header, TcpHeaderFields {
  readonly size: number;
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly sequence: number;
  readonly acknowledgment: number;
  readonly flags: number;
  readonly window: number;
  readonly timestamp: number | undefined;
  readonly timestampEcho: number | undefined;
  readonly sackEdges: readonly number[] | undefined;
  readonly synOptions: SynOptions | undefined;

  constructor(fields: TcpHeaderFields) {
    this.size = BASE_SIZE + optionsSize(fields);
    this.sourcePort = fields.sourcePort;
    this.destinationPort = fields.destinationPort;
    this.sequence = fields.sequence;
    this.acknowledgment = fields.acknowledgment;
    this.flags = fields.flags;
    this.window = fields.window;
    this.timestamp = fields.timestamp;
    this.timestampEcho = fields.timestampEcho;
    this.sackEdges = fields.sackEdges;
    this.synOptions = fields.synOptions;
  }

  /** Turns the first bytes of a segment that is only bytes into its header. Returns the reason if it cannot. */
  static decode(packet: Packet, ip: IpHeader): DropReason | undefined {
    const bytes = packet.toBytes();
    if (bytes.length < BASE_SIZE) return "malformed";
    if (ip.checksumOf(bytes) !== 0) return "bad-checksum";
    const size = 4 * ((bytes[12] as number) >> 4);
    const options = size >= BASE_SIZE && size <= bytes.length && readOptions(bytes.subarray(BASE_SIZE, size));
    if (!options) return "malformed";
    packet.setContents(bytes.subarray(size));
    packet.addHeader(
      new TcpHeader({
        sourcePort: readUint(bytes, 0, 2),
        destinationPort: readUint(bytes, 2, 2),
        sequence: readUint(bytes, 4, 4),
        acknowledgment: readUint(bytes, 8, 4),
        flags: bytes[13] as number,
        window: readUint(bytes, 14, 2),
        timestamp: options.timestamp,
        timestampEcho: options.timestampEcho,
        sackEdges: options.sackEdges,
        synOptions: options.synOptions,
      }),
    );
    return undefined;
  }

  write(bytes: Uint8Array, { outer }: WireContext): void {
    writeUint(bytes, 0, 2, this.sourcePort);
    writeUint(bytes, 2, 2, this.destinationPort);
    writeUint(bytes, 4, 4, this.sequence);
    writeUint(bytes, 8, 4, this.acknowledgment);
    bytes[12] = (this.size / 4) << 4;
    bytes[13] = this.flags;
    writeUint(bytes, 14, 2, this.window);
    this.#writeOptions(bytes);
    if (outer instanceof IpHeader) writeUint(bytes, 16, 2, outer.checksumOf(bytes));
  }

  toString(): string {
    const flags = Object.entries(TcpFlag).flatMap(([name, bit]) =>
      this.flags & bit ? name.toUpperCase() : [],
    );
    const sack = this.sackEdges ? ` sack ${this.sackEdges.join(" ")}` : "";
    return `TCP ${this.sourcePort} > ${this.destinationPort} [${flags.join(" ")}] seq ${this.sequence} ack ${this.acknowledgment} win ${this.window}${sack}`;
  }

  #writeOptions(bytes: Uint8Array): void {
    let at = BASE_SIZE;
    const put = (kind: number, width: number, values: readonly number[]): void => {
      bytes[at++] = kind;
      bytes[at++] = 2 + width * values.length;
      for (const value of values) {
        writeUint(bytes, at, width, value);
        at += width;
      }
    };
    const { mss, windowScale, sackPermitted } = this.synOptions ?? {};
    if (mss !== undefined) put(MSS, 2, [mss]);
    if (sackPermitted) put(SACK_PERMITTED, 0, []);
    if (this.timestamp !== undefined) put(TIMESTAMPS, 4, [this.timestamp, this.timestampEcho ?? 0]);
    if (windowScale !== undefined) put(WINDOW_SCALE, 1, [windowScale]);
    if (this.sackEdges !== undefined) put(SACK, 4, this.sackEdges);
    bytes.fill(NOP, at, this.size);
  }
}
