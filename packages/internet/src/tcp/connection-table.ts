import type { Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import { type IpHeader, mixBits } from "../wire/ip-header.js";
import type { TcpHeader } from "../wire/tcp.js";
import type { Ends } from "./segment-writer.js";

/** Whatever takes the segments between two ends. */
export interface SegmentTaker {
  readonly ends: Ends;
  /** Returns false to leave the segment to a listener. */
  receive(packet: Packet, tcp: TcpHeader, ip: IpHeader): boolean;
  receiveError?(error: IcmpError, sequence: number): void;
}

export function hashEnds(localPort: number, remotePort: number, remote: IpAddress): number {
  return mixBits(remote.hash ^ mixBits((localPort << 16) | remotePort)) >> 1;
}

function hashOf({ ends: { local, remote } }: SegmentTaker): number {
  return hashEnds(local.port, remote.port, remote.address);
}

/** A node's connections, by their ends. */
export class ConnectionTable {
  /** How many have left it so far. */
  removals = 0;
  readonly #buckets = new Map<number, SegmentTaker[]>();
  #last: SegmentTaker | undefined;

  add(taker: SegmentTaker): void {
    const hash = hashOf(taker);
    this.#buckets.set(hash, [...(this.#buckets.get(hash) ?? []), taker]);
  }

  remove(taker: SegmentTaker): void {
    const hash = hashOf(taker);
    const others = this.#buckets.get(hash)?.filter((other) => other !== taker) ?? [];
    if (others.length > 0) this.#buckets.set(hash, others);
    else this.#buckets.delete(hash);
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
    for (const taker of this.#buckets.get(hashEnds(localPort, remotePort, remoteAddress)) ?? []) {
      if (!joins(taker, localAddress, localPort, remoteAddress, remotePort)) continue;
      this.#last = taker;
      return taker;
    }
    return undefined;
  }
}

function joins(
  { ends }: SegmentTaker,
  localAddress: IpAddress,
  localPort: number,
  remoteAddress: IpAddress,
  remotePort: number,
): boolean {
  const { local, remote } = ends;
  return (
    local.port === localPort &&
    remote.port === remotePort &&
    remote.address.equals(remoteAddress) &&
    local.address.equals(localAddress)
  );
}
