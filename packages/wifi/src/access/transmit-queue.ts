import { type Time, Timer } from "@packetloom/core";
import type { DropReason } from "@packetloom/network";
import type { Lane } from "../exchange/lane.js";
import { MANAGEMENT_TID, type Mpdu } from "../frame.js";
import type { Mac } from "../mac.js";
import { type AccessRules, Contender } from "./contender.js";

/** The frames of one access class. It is first in, first out across its lanes, except that management goes first. */
export class TransmitQueue {
  readonly contender: Contender;
  readonly #mac: Mac;
  /** Those that may have something to send. */
  #lanes: Lane[] = [];
  #expiry: Timer | undefined;
  /** In the unit of the limit. */
  #held = 0;

  constructor(mac: Mac, rules: AccessRules) {
    this.#mac = mac;
    this.contender = new Contender(rules, mac.settings, () => mac.initiator.begin(this));
  }

  get hasWork(): boolean {
    return this.#lanes.some((lane) => lane.isReady);
  }

  get isEmpty(): boolean {
    return this.#held === 0;
  }

  hasRoomFor(bytes: number): boolean {
    return this.#held + this.#weightOf(bytes) <= this.#mac.settings.queue.limit;
  }

  /** Returns false if it is full. Management frames always find room. */
  enqueue(lane: Lane, mpdu: Mpdu): boolean {
    const { simulator, settings, device } = this.#mac;
    if (mpdu.packet !== undefined) {
      if (!this.hasRoomFor(mpdu.size)) return false;
      this.#held += this.#weightOf(mpdu.size);
    }
    mpdu.expiresAt = simulator.now + settings.queueLifetime;
    lane.waiting.push(mpdu);
    this.#expiry ??= new Timer(simulator, () => this.#dropExpired(), device.node.id);
    if (!this.#expiry.isPending) this.#expiry.start(settings.queueLifetime as Time);
    this.attend(lane);
    return true;
  }

  /** Called when a lane may have become ready. */
  attend(lane: Lane): void {
    if (!lane.isListed) this.#lanes.push(lane);
    lane.isListed = true;
    if (lane.isReady) this.#mac.access.request(this.contender);
  }

  /** The lane whose turn it is. */
  next(): Lane | undefined {
    let first: Lane | undefined;
    let firstRank = Number.POSITIVE_INFINITY;
    let kept = 0;
    const lanes = this.#lanes;
    for (const lane of lanes) {
      lane.isListed = !lane.isEmpty;
      if (!lane.isListed) continue;
      lanes[kept++] = lane;
      const rank = lane.tid === MANAGEMENT_TID ? -1 : (lane.head?.expiresAt ?? 0);
      if (rank < firstRank && lane.isReady) [first, firstRank] = [lane, rank];
    }
    lanes.length = kept;
    return first;
  }

  /** Takes account of a frame that has left its lane: with a `reason`, unacknowledged. */
  remove(mpdu: Mpdu, reason?: DropReason): void {
    if (mpdu.packet === undefined) return;
    this.#held -= this.#weightOf(mpdu.size);
    if (reason !== undefined && !mpdu.hasArrived) this.#mac.host.dropOutgoing(mpdu.packet, reason);
  }

  #weightOf(bytes: number): number {
    return this.#mac.settings.queue.unit === "bytes" ? bytes : 1;
  }

  #dropExpired(): void {
    const { simulator, host } = this.#mac;
    let next = Number.POSITIVE_INFINITY;
    for (const lane of this.#lanes) {
      const { waiting } = lane;
      while (waiting.length > 0 && (waiting.peek() as Mpdu).expiresAt <= simulator.now)
        this.remove(waiting.shift() as Mpdu, lane.peer === undefined ? "not-associated" : "waited-too-long");
      next = Math.min(next, waiting.peek()?.expiresAt ?? next);
    }
    if (next < Number.POSITIVE_INFINITY) this.#expiry?.start((next - simulator.now) as Time);
    host.madeRoom();
  }
}
