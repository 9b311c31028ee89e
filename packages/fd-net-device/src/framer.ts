import {
  type DropReason,
  type EthernetFormat,
  EthernetHeader,
  type FrameAddresses,
  type Packet,
  readUint,
} from "@packetloom/network";

const DIX_SIZE = 14;
const TAG_SIZE = 4;
/** Two VLAN tags, in bytes. They do not count towards the MTU. */
export const MOST_TAG_BYTES: number = 2 * TAG_SIZE;

function isVlanTag(etherType: number): boolean {
  return etherType === 0x8100 || etherType === 0x88a8;
}

/** Reads and makes one device's Ethernet headers. Headers never change, so a run of like frames shares one. */
export class Framer {
  /** The longest frame that has no VLAN tag, in bytes. */
  readonly frameSize: number;
  readonly #format: EthernetFormat;
  readonly #lastBytes = new Uint8Array(DIX_SIZE);
  #lastRead: EthernetHeader | undefined;
  #lastMade: EthernetHeader | undefined;

  constructor(format: EthernetFormat, mtu: number) {
    this.#format = format;
    this.frameSize = (format.encapsulation === "llc" ? 22 : DIX_SIZE) + mtu;
  }

  /** Turns the first bytes of a frame that is only bytes into its header. Returns the reason if it cannot. */
  decode(frame: Packet): EthernetHeader | DropReason {
    const bytes = frame.toBytes();
    if (bytes.length > this.frameSize && bytes.length > this.frameSize + tagBytesIn(bytes)) return "too-big";
    if (this.#lastRead !== undefined && this.#beginsLikeLast(bytes)) {
      frame.setContents(bytes.subarray(DIX_SIZE));
      frame.addHeader(this.#lastRead);
      return this.#lastRead;
    }
    const header = EthernetHeader.decode(frame, false);
    this.#lastRead = typeof header !== "string" && header.encapsulation === "dix" ? header : undefined;
    this.#lastBytes.set(bytes.subarray(0, DIX_SIZE));
    return header;
  }

  headerFor(addresses: FrameAddresses): EthernetHeader {
    const last = this.#lastMade;
    if (
      last?.destination === addresses.destination &&
      last.source === addresses.source &&
      last.protocol === addresses.protocol
    )
      return last;
    // With no trailer, a header does not depend on its packet's size.
    this.#lastMade = new EthernetHeader(addresses, this.#format, 0);
    return this.#lastMade;
  }

  #beginsLikeLast(bytes: Uint8Array): boolean {
    for (let at = 0; at < DIX_SIZE; at++) if (bytes[at] !== this.#lastBytes[at]) return false;
    return true;
  }
}

function tagBytesIn(frame: Uint8Array): number {
  if (!isVlanTag(readUint(frame, 12, 2))) return 0;
  return isVlanTag(readUint(frame, 12 + TAG_SIZE, 2)) ? MOST_TAG_BYTES : TAG_SIZE;
}
