import { IpHeader, IpProtocol, TcpFlag, TcpHeader, UdpHeader } from "@packetloom/internet";
import { type Packet, readUint } from "@packetloom/network";
import type { PayloadMeter } from "../details/payload-meter.js";
import { RangeSet } from "../statistics/range-set.js";

const [UDP_HEADER_SIZE, LEAST_TCP_HEADER_SIZE] = [8, 20];

/** The TCP or UDP message of a packet between real hosts, which no node has decoded. */
function messageOf(packet: Packet): Uint8Array | undefined {
  const header = packet.findHeader(IpHeader);
  return header?.isFragment === false && header.payloadSize === packet.payloadSize
    ? packet.payload
    : undefined;
}

const UDP_METER: PayloadMeter = {
  measure: (packet: Packet): number | undefined => {
    if (packet.findHeader(UdpHeader)) return packet.payloadSize;
    const message = messageOf(packet);
    return message && Math.max(0, message.length - UDP_HEADER_SIZE);
  },
  isComplete: true,
};

/** Counts each byte of the stream once, by its sequence number. */
class TcpMeter implements PayloadMeter {
  /** Absent while all that has come is the first `#bytes` of the stream. */
  #received: RangeSet | undefined;
  #initialSequence: number | undefined;
  /** The last segment's sequence number, and its place in the stream, which does not wrap around. */
  #sequence: number | undefined;
  #offset = 0;
  #bytes = 0;
  #finOffset: number | undefined;
  /** Whether the last packet was one between real hosts. Looking in vain for a header is slow. */
  #isUndecoded = false;

  get isComplete(): boolean {
    return this.#initialSequence !== undefined && this.#finOffset === this.#bytes;
  }

  measure(packet: Packet): number | undefined {
    const header = this.#isUndecoded ? undefined : packet.findHeader(TcpHeader);
    if (header !== undefined) return this.#count(header.flags, header.sequence | 0, packet.payloadSize);
    const message = messageOf(packet);
    this.#isUndecoded = message !== undefined;
    if (message === undefined || message.length < LEAST_TCP_HEADER_SIZE) return undefined;
    const size = Math.max(0, message.length - 4 * ((message[12] as number) >> 4));
    return this.#count(message[13] as number, readUint(message, 4, 4) | 0, size);
  }

  /** @param sequence As a signed number, which needs no box. */
  #count(flags: number, sequence: number, size: number): number {
    if (flags & TcpFlag.syn) {
      if (sequence !== this.#initialSequence) this.#begin(sequence);
      return 0;
    }

    if (size === 0 && !(flags & TcpFlag.fin)) return 0;
    this.#offset += (sequence - (this.#sequence ?? sequence)) | 0;
    this.#sequence = sequence;
    if (flags & TcpFlag.fin) this.#finOffset = this.#offset + size;
    const added = size > 0 ? this.#add(this.#offset, size) : 0;
    this.#bytes += added;
    return added;
  }

  #add(offset: number, size: number): number {
    if (this.#received === undefined) {
      if (offset === this.#bytes) return size;
      this.#received = new RangeSet();
      if (this.#bytes > 0) this.#received.add(0, this.#bytes);
    }
    return this.#received.add(offset, offset + size);
  }

  /** A later connection may use the same ports. */
  #begin(initialSequence: number): void {
    this.#received = undefined;
    this.#initialSequence = initialSequence;
    this.#sequence = (initialSequence + 1) | 0;
    this.#offset = 0;
    this.#bytes = 0;
    this.#finOffset = undefined;
  }
}

export function payloadMeterFor(protocol: number): PayloadMeter | undefined {
  if (protocol === IpProtocol.tcp) return new TcpMeter();
  return protocol === IpProtocol.udp ? UDP_METER : undefined;
}
