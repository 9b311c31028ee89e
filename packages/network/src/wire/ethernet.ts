import { checkInteger } from "@packetloom/core";
import { MacAddress } from "../device/mac-address.js";
import type { DropReason } from "../packet/drop-reason.js";
import type { Header } from "../packet/header.js";
import type { Packet } from "../packet/packet.js";
import { readUint, writeUint } from "./bytes.js";
import { checkSequence, FCS_SIZE, writeCheckSequence } from "./check-sequence.js";

/** How an Ethernet frame names its protocol: Ethernet II's type field, or IEEE 802.2 LLC with SNAP. */
export type Encapsulation = "dix" | "llc";

/** Who a frame is from and for, and the EtherType of what it carries. */
export interface FrameAddresses {
  readonly source: MacAddress;
  readonly destination: MacAddress;
  readonly protocol: number;
}

/** How a device frames packets. */
export interface EthernetFormat {
  readonly encapsulation: Encapsulation;
  /** Whether frames are padded to the least size and end in a checksum, as on the wire. An operating system shows neither. */
  readonly hasTrailer: boolean;
}

const BASE_SIZE = 14;
const SNAP_SIZE = 8;
const SNAP_PREFIX = 0xaaaa03000000;
const MAX_LENGTH_FIELD = 1500;
const LEAST_PAYLOAD = 46;

/** Checks an MTU in bytes, or gives the default. An LLC frame holds at most 1,492: a longer length would be read as a type. */
export function ethernetMtu(encapsulation: Encapsulation, mtu: number | undefined): number {
  if (encapsulation === "dix") return mtu ?? MAX_LENGTH_FIELD;
  if (encapsulation !== "llc")
    throw new RangeError(`encapsulation must be "dix" or "llc", not ${JSON.stringify(encapsulation)}`);
  return checkInteger(
    "with LLC, the mtu",
    mtu ?? MAX_LENGTH_FIELD - SNAP_SIZE,
    1,
    MAX_LENGTH_FIELD - SNAP_SIZE,
  );
}

/** An Ethernet header, with its LLC/SNAP part and its trailer if it has them. */
export class EthernetHeader implements Header, FrameAddresses {
  readonly size: number;
  readonly trailerSize: number;
  readonly source: MacAddress;
  readonly destination: MacAddress;
  readonly protocol: number;
  readonly encapsulation: Encapsulation;

  /** @param packetSize The bytes that it is to enclose. */
  constructor({ source, destination, protocol }: FrameAddresses, format: EthernetFormat, packetSize: number) {
    const snapSize = format.encapsulation === "llc" ? SNAP_SIZE : 0;
    this.trailerSize = format.hasTrailer ? Math.max(0, LEAST_PAYLOAD - snapSize - packetSize) + FCS_SIZE : 0;
    this.size = BASE_SIZE + snapSize + this.trailerSize;
    this.source = source;
    this.destination = destination;
    this.protocol = protocol;
    this.encapsulation = format.encapsulation;
  }

  /**
   * Turns the first bytes of a frame that is only bytes into its header, in either encapsulation.
   * Returns the reason if it cannot. Padding that no length field rules out stays in the payload.
   */
  static decode(frame: Packet, hasTrailer: boolean): EthernetHeader | DropReason {
    const bytes = frame.toBytes();
    let end = bytes.length - (hasTrailer ? FCS_SIZE : 0);
    if (end < BASE_SIZE) return "malformed";
    if (hasTrailer && readUint(bytes, end, FCS_SIZE) !== checkSequence(bytes)) return "bad-checksum";
    const lengthOrType = readUint(bytes, 12, 2);
    const isLlc = lengthOrType <= MAX_LENGTH_FIELD;
    if (isLlc) {
      if (lengthOrType < 3 || BASE_SIZE + lengthOrType > end) return "malformed";
      if (lengthOrType < SNAP_SIZE || readUint(bytes, BASE_SIZE, 6) !== SNAP_PREFIX)
        return "unknown-protocol";
      end = BASE_SIZE + lengthOrType;
    }
    const start = BASE_SIZE + (isLlc ? SNAP_SIZE : 0);
    const addresses = {
      source: new MacAddress(readUint(bytes, 6, 6)),
      destination: new MacAddress(readUint(bytes, 0, 6)),
      protocol: readUint(bytes, start - 2, 2),
    };
    const header = new EthernetHeader(
      addresses,
      { encapsulation: isLlc ? "llc" : "dix", hasTrailer },
      end - start,
    );
    frame.setContents(bytes.subarray(start, end));
    frame.addHeader(header);
    return header;
  }

  write(bytes: Uint8Array): void {
    writeUint(bytes, 0, 6, this.destination.value);
    writeUint(bytes, 6, 6, this.source.value);
    if (this.encapsulation === "llc") {
      writeUint(bytes, 12, 2, bytes.length - BASE_SIZE - this.trailerSize);
      writeUint(bytes, BASE_SIZE, 6, SNAP_PREFIX);
    }
    writeUint(bytes, this.size - this.trailerSize - 2, 2, this.protocol);
    if (this.trailerSize > 0) writeCheckSequence(bytes);
  }

  toString(): string {
    return `Ethernet ${this.source} > ${this.destination} 0x${this.protocol.toString(16)}`;
  }
}
