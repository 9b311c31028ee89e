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
  /** Nearly every hash has one, which needs no list. */
  readonly #buckets = new Map<number, SegmentTaker | SegmentTaker[]>();
  #last: SegmentTaker | undefined;

  add(taker: SegmentTaker): void {
    const hash = hashOf(taker);
    const others = this.#buckets.get(hash);
    this.#buckets.set(hash, others ? [others, taker].flat() : taker);
  }

  remove(taker: SegmentTaker): void {
    const hash = hashOf(taker);
    const bucket = this.#buckets.get(hash);
    const others = Array.isArray(bucket) ? bucket.filter((other) => other !== taker) : undefined;
    if (others?.length) this.#buckets.set(hash, others);
    else if (others || bucket === taker) this.#buckets.delete(hash);
    this.#last = undefined;
    this.removals++;
  }

  find(
    localAddress: IpAddress,
    localPort: number,
    remoteAddress: IpAddress,
    remotePort: number,
  ): SegmentTaker | undefined {
    if (this.#last !== undefined && joins(this.#last, localAddress, localPort, remoteAddress, remotePort))
      return this.#last;
    const bucket = this.#buckets.get(hashEnds(localPort, remotePort, remoteAddress));
    const taker = Array.isArray(bucket)
      ? findAmong(bucket, localAddress, localPort, remoteAddress, remotePort)
      : bucket;
    if (taker === undefined || !joins(taker, localAddress, localPort, remoteAddress, remotePort))
      return undefined;
    this.#last = taker;
    return taker;
  }
}

function findAmong(
  takers: readonly SegmentTaker[],
  ...ends: [IpAddress, number, IpAddress, number]
): SegmentTaker | undefined {
  return takers.find((taker) => joins(taker, ...ends));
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
