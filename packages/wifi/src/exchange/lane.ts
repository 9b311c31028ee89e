import { Ring } from "@packetloom/core";
import type { DropReason } from "@packetloom/network";
import type { TransmitQueue } from "../access/transmit-queue.js";
import type { Mpdu } from "../frame.js";
import type { Rate } from "../phy/rate.js";
import type { Peer } from "./peer.js";

/** The frames of one traffic identifier for one receiver, which keep their order. */
export class Lane {
  readonly tid: number;
  readonly queue: TransmitQueue;
  /** Undefined while a station has no access point. */
  peer: Peer | undefined;
  readonly waiting = new Ring<Mpdu>();
  /** Those that have a sequence number and no acknowledgment, in order. */
  outstanding: Mpdu[] = [];
  nextSequence = 0;
  /** Whether the receiver has agreed to block ACKs. While it is being asked, nothing is sent. */
  agreement: "none" | "asked" | "made" = "none";
  /** It is not asked again before this time, in nanoseconds. */
  askAgainAt = 0;
  /** The sequence number with which it was asked. */
  askedFrom = 0;
  /** Whether the receiver must be asked for a block ACK, which also tells it what not to wait for. */
  needsRequest = false;
  requestFailures = 0;
  /** Of the last data that it sent. */
  lastRate: Rate | undefined;
  /** Whether its queue knows of it. */
  isListed = false;

  constructor(peer: Peer | undefined, tid: number, queue: TransmitQueue) {
    this.peer = peer;
    this.tid = tid;
    this.queue = queue;
  }

  get head(): Mpdu | undefined {
    return this.outstanding[0] ?? this.waiting.peek();
  }

  get isEmpty(): boolean {
    return this.outstanding.length === 0 && this.waiting.length === 0 && !this.needsRequest;
  }

  get isReady(): boolean {
    return !this.isEmpty && this.peer !== undefined && this.agreement !== "asked";
  }

  /** The oldest sequence number that may still be sent. */
  get windowStart(): number {
    return this.outstanding[0]?.sequence ?? this.nextSequence;
  }

  /** Makes the next waiting frame outstanding. */
  take(): Mpdu {
    const mpdu = this.waiting.shift() as Mpdu;
    mpdu.sequence = this.nextSequence++;
    this.outstanding.push(mpdu);
    return mpdu;
  }

  /** Removes the outstanding frames that `isDone` picks: with a `reason`, as dropped. Returns how many those were. */
  settle(isDone: (mpdu: Mpdu) => boolean, reason?: DropReason): number {
    if (!this.outstanding.some(isDone)) return 0;
    const before = this.outstanding;
    this.outstanding = before.filter((mpdu) => !isDone(mpdu));
    if (reason !== undefined && this.agreement === "made") this.needsRequest = true;
    for (const mpdu of before) if (isDone(mpdu)) this.queue.remove(mpdu, reason);
    return before.length - this.outstanding.length;
  }

  /** Drops all that it holds. */
  clear(reason: DropReason): void {
    while (this.waiting.length > 0) this.take();
    this.settle(() => true, reason);
    this.needsRequest = false;
  }
}
