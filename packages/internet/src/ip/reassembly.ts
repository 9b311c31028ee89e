import { type Simulator, type Time, Timer } from "@packetloom/core";
import type { DropReason, Packet } from "@packetloom/network";
import { Ecn, type IpHeader } from "../wire/ip-header.js";
import { withoutFragmentHeader } from "../wire/ipv6-extensions.js";
import { type Original, Slice } from "./fragmentation.js";

/** What one IP layer holds of incomplete datagrams. Past either, the oldest is dropped. */
const MOST_DATAGRAMS = 1024;
const MOST_BYTES = 4 * 2 ** 20;
/** Counted for each fragment besides its payload, so that tiny ones cannot fill the memory. */
const FRAGMENT_OVERHEAD = 128;

/** A packet without its IP header, and that header. */
export type Piece = readonly [packet: Packet, header: IpHeader];

class Datagram {
  /** By offset, with no overlap. */
  readonly pieces: Piece[] = [];
  readonly original: Original | undefined;
  readonly timeout: Timer;
  received = 0;
  /** Known once the last fragment is here. */
  length: number | undefined;

  constructor(original: Original | undefined, timeout: Timer) {
    this.original = original;
    this.timeout = timeout;
  }

  get cost(): number {
    return this.received + FRAGMENT_OVERHEAD * this.pieces.length;
  }

  /** Returns false if the piece contradicts the others. An exact repeat is ignored (RFC 8200 §4.5). */
  add(piece: Piece): boolean {
    const [, { fragmentOffset: start, payloadSize, moreFragments }] = piece;
    const end = start + payloadSize;
    const at = this.pieces.findLastIndex(([, other]) => other.fragmentOffset <= start) + 1;
    const before = this.pieces[at - 1]?.[1];
    const after = this.pieces[at]?.[1];
    if (before?.fragmentOffset === start && before.payloadSize === payloadSize) return true;
    if (before && before.fragmentOffset + before.payloadSize > start) return false;
    if (end > (after?.fragmentOffset ?? this.length ?? end) || (!moreFragments && after)) return false;
    if (!moreFragments) this.length = end;
    piece[0].compact();
    this.pieces.splice(at, 0, piece);
    this.received += payloadSize;
    return true;
  }

  join(): Piece {
    const [first, header] = this.pieces[0] as Piece;
    const isIntact = this.pieces.every(([packet, { fragmentOffset }]) => {
      const slice = packet.peekHeader(Slice);
      return slice !== undefined && slice.original === this.original && slice.start === fragmentOffset;
    });
    let whole =
      isIntact && this.original?.packet.size === this.received ? this.original.packet.copy() : undefined;
    if (whole === undefined) {
      const bytes = new Uint8Array(this.received);
      for (const [packet, { fragmentOffset }] of this.pieces) bytes.set(packet.toBytes(), fragmentOffset);
      whole = first;
      whole.setContents(bytes);
    }
    // RFC 3168 §5.3: a mark on any fragment must survive.
    const isMarked = this.pieces.some(([, { tos }]) => (tos & Ecn.congested) === Ecn.congested);
    const tos = header.tos | (isMarked ? Ecn.congested : 0);
    const options = header.source.version === 4 ? header.options : withoutFragmentHeader(header);
    return [whole, header.with({ payloadSize: this.received, moreFragments: false, tos, options })];
  }
}

/** Puts one IP layer's arriving fragments together. */
export class Reassembly {
  readonly #simulator: Simulator;
  readonly #timeout: Time;
  readonly #onDrop: (piece: Piece, reason: DropReason) => void;
  readonly #datagrams = new Map<string, Datagram>();
  #cost = 0;

  /** @param onDrop Called once for each datagram that is given up, with its lowest fragment. */
  constructor(simulator: Simulator, timeout: Time, onDrop: (piece: Piece, reason: DropReason) => void) {
    this.#simulator = simulator;
    this.#timeout = timeout;
    this.#onDrop = onDrop;
  }

  /** Returns the whole datagram if this fragment completes it. */
  add(piece: Piece): Piece | undefined {
    const [
      packet,
      { source, destination, protocol, identification, fragmentOffset, payloadSize, moreFragments },
    ] = piece;
    const limit = source.version === 4 ? 65515 : 65535;
    if (
      payloadSize === 0 ||
      (moreFragments && payloadSize % 8 !== 0) ||
      fragmentOffset + payloadSize > limit
    ) {
      this.#onDrop(piece, "malformed");
      return undefined;
    }
    const key = `${source.key}/${destination.key}/${protocol}/${identification}`;
    const datagram = this.#datagramFor(key, packet.peekHeader(Slice)?.original);
    this.#cost -= datagram.cost;
    const fits = datagram.add(piece);
    this.#cost += datagram.cost;
    if (fits && datagram.received === datagram.length) return this.#remove(key).join();
    if (!fits) this.#giveUp(key, "malformed");
    while (this.#datagrams.size > MOST_DATAGRAMS || this.#cost > MOST_BYTES) {
      this.#giveUp(this.#datagrams.keys().next().value as string, "reassembly-full");
    }
    return undefined;
  }

  #datagramFor(key: string, original: Original | undefined): Datagram {
    const known = this.#datagrams.get(key);
    // IPv4's 16 bits of identification come round within the timeout, and the old datagram must not take the new one's place.
    if (known?.original && original && known.original !== original) this.#giveUp(key, "fragment-timeout");
    else if (known) return known;
    const added = new Datagram(
      original,
      new Timer(this.#simulator, () => this.#giveUp(key, "fragment-timeout")),
    );
    added.timeout.start(this.#timeout);
    this.#datagrams.set(key, added);
    return added;
  }

  #remove(key: string): Datagram {
    const datagram = this.#datagrams.get(key) as Datagram;
    this.#datagrams.delete(key);
    this.#cost -= datagram.cost;
    datagram.timeout.cancel();
    return datagram;
  }

  #giveUp(key: string, reason: DropReason): void {
    this.#onDrop(this.#remove(key).pieces[0] as Piece, reason);
  }
}
