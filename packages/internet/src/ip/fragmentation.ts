import type { Header, Packet } from "@packetloom/network";
import type { IpHeader } from "../wire/ip-header.js";

/** A datagram that has been cut up. It stays objects, and becomes bytes only if a fragment has to. */
export class Original {
  readonly packet: Packet;
  readonly #header: IpHeader;
  #bytes: Uint8Array | undefined;

  constructor(packet: Packet, header: IpHeader) {
    this.packet = packet;
    this.#header = header;
  }

  get bytes(): Uint8Array {
    this.#bytes ??= this.packet.toBytes(this.#header);
    return this.#bytes;
  }
}

/** All that a fragment holds: a stretch of an {@link Original}. */
export class Slice implements Header {
  readonly original: Original;
  readonly start: number;
  readonly size: number;

  constructor(original: Original, start: number, size: number) {
    this.original = original;
    this.start = start;
    this.size = size;
  }

  write(bytes: Uint8Array): void {
    bytes.set(this.original.bytes.subarray(this.start, this.start + this.size));
  }

  toString(): string {
    return `${this.size} bytes of a datagram`;
  }
}

function cutter(packet: Packet, header: IpHeader): (start: number, size: number) => Packet {
  // Bytes from outside may be a fragment already, whose siblings come separately.
  const bytes = packet.hasHeaders ? undefined : packet.payload;
  const whole = packet.peekHeader(Slice) ?? new Slice(new Original(packet, header), 0, packet.size);
  return (start: number, size: number): Packet => {
    const piece = packet.copy();
    piece.setContents(bytes?.subarray(start, start + size) ?? 0);
    if (bytes === undefined) piece.addHeader(new Slice(whole.original, whole.start + start, size));
    return piece;
  };
}

/** Cuts a packet, or a fragment, into pieces that fit `mtu` with their headers (RFC 791 §3.2, RFC 8200 §4.5). */
export function fragment(
  packet: Packet,
  header: IpHeader,
  mtu: number,
  identification: number,
): [Packet, IpHeader][] {
  const cut = cutter(packet, header);
  const pieces: [Packet, IpHeader][] = [];
  for (let start = 0; start < packet.size; ) {
    const fragmentOffset = header.fragmentOffset + start;
    const options = start === 0 ? header.options : undefined;
    const template = header.with({ identification, fragmentOffset, moreFragments: true, options });
    const payloadSize = Math.min((mtu - template.size) & ~7, packet.size - start);
    const moreFragments = header.moreFragments || start + payloadSize < packet.size;
    pieces.push([cut(start, payloadSize), template.with({ payloadSize, moreFragments })]);
    start += payloadSize;
  }
  return pieces;
}
