import type { Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import { type IpHeader, mixBits } from "../wire/ip-header.js";
import type { TcpHeader } from "../wire/tcp.js";

/** Whatever takes the segments between two ends. It has those in its own fields, which spares three cache misses. */
export interface SegmentTaker {
  readonly localAddress: IpAddress;
  readonly localPort: number;
  readonly remoteAddress: IpAddress;
  readonly remotePort: number;
  /** The table's own: the next one in its bucket. */
  nextInBucket: SegmentTaker | undefined;
  /** Returns false to leave the segment to a listener. */
  receive(packet: Packet, tcp: TcpHeader, ip: IpHeader): boolean;
  receiveError?(error: IcmpError, sequence: number): void;
}

export function hashEnds(localPort: number, remotePort: number, remote: IpAddress): number {
  return mixBits(remote.hash ^ mixBits((localPort << 16) | remotePort)) >> 1;
}

function hashOf({ localPort, remotePort, remoteAddress }: SegmentTaker): number {
  return hashEnds(localPort, remotePort, remoteAddress);
}

/** A node's connections, by their ends. */
export class ConnectionTable {
  /** How many have left it so far. */
  removals = 0;
  // Not a `Map`. As connections come and go it makes table after table, and V8 then keeps them all, with the
  // closed connections in them, until its next full collection.
  #buckets: (SegmentTaker | undefined)[] = [undefined, undefined];
  #size = 0;
  #last: SegmentTaker | undefined;

  add(taker: SegmentTaker): void {
    if (++this.#size > this.#buckets.length) this.#grow();
    this.#link(taker);
  }

  remove(taker: SegmentTaker): void {
    const at = this.#bucketOf(hashOf(taker));
    let before = this.#buckets[at];
    if (before === taker) this.#buckets[at] = taker.nextInBucket;
    else {
      while (before !== undefined && before.nextInBucket !== taker) before = before.nextInBucket;
      if (before === undefined) return;
      before.nextInBucket = taker.nextInBucket;
    }
    taker.nextInBucket = undefined;
    this.#size--;
    this.#last = undefined;
    this.removals++;
  }

  find(
    localAddress: IpAddress,
    localPort: number,
    remoteAddress: IpAddress,
    remotePort: number,
  ): SegmentTaker | undefined {
    const last = this.#last;
    if (last !== undefined && joins(last, localAddress, localPort, remoteAddress, remotePort)) return last;
    let taker = this.#buckets[this.#bucketOf(hashEnds(localPort, remotePort, remoteAddress))];
    while (taker !== undefined && !joins(taker, localAddress, localPort, remoteAddress, remotePort))
      taker = taker.nextInBucket;
    this.#last = taker;
    return taker;
  }

  #bucketOf(hash: number): number {
    return hash & (this.#buckets.length - 1);
  }

  #link(taker: SegmentTaker): void {
    const at = this.#bucketOf(hashOf(taker));
    taker.nextInBucket = this.#buckets[at];
    this.#buckets[at] = taker;
  }

  #grow(): void {
    const old = this.#buckets;
    this.#buckets = new Array(2 * old.length).fill(undefined);
    for (let taker of old) {
      while (taker !== undefined) {
        const next: SegmentTaker | undefined = taker.nextInBucket;
        this.#link(taker);
        taker = next;
      }
    }
  }
}

function joins(
  taker: SegmentTaker,
  localAddress: IpAddress,
  localPort: number,
  remoteAddress: IpAddress,
  remotePort: number,
): boolean {
  return (
    taker.localPort === localPort &&
    taker.remotePort === remotePort &&
    taker.remoteAddress.equals(remoteAddress) &&
    taker.localAddress.equals(localAddress)
  );
}
