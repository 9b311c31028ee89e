import { checkPositive, Ring, type TimeLike, toTime } from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import type { QueueDiscOptions, QueueItem } from "./queue-disc.js";

/** Options of the two CoDel queue discs. */
export interface CoDelOptions extends QueueDiscOptions {
  /** The standing delay that it accepts. Default 5 ms. */
  readonly target?: TimeLike | undefined;
  /** How long the delay may stay above the target; about a round trip. Default 100 ms. */
  readonly interval?: TimeLike | undefined;
}

/** What CoDel's control law needs from its queue disc. Times are in nanoseconds. */
export interface CoDelRules {
  readonly target: number;
  readonly interval: number;
  /** Marks the item and returns true, or drops it and returns false. */
  signal(item: QueueItem): boolean;
}

export function coDelRules(
  { target = NETWORK_DEFAULTS.coDel.target, interval = NETWORK_DEFAULTS.coDel.interval }: CoDelOptions,
  signal: CoDelRules["signal"],
): CoDelRules {
  return {
    target: checkPositive("target", toTime(target)),
    interval: checkPositive("interval", toTime(interval)),
    signal,
  };
}

/** One queue under CoDel's control law (RFC 8289 §5). */
export class CoDelQueue {
  bytes = 0;
  readonly #items = new Ring<QueueItem>();
  readonly #rules: CoDelRules;
  /** When the delay will have been above the target for an interval; negative while it is below. */
  #congestedFrom = -1;
  #isSignalling = false;
  #nextSignalAt = 0;
  #count = 0;
  #lastCount = 0;

  constructor(rules: CoDelRules) {
    this.#rules = rules;
  }

  push(item: QueueItem): void {
    this.#items.push(item);
    this.bytes += item.packet.size;
  }

  /** Takes the oldest item, past the control law. */
  shift(): QueueItem | undefined {
    const item = this.#items.shift();
    this.bytes -= item?.packet.size ?? 0;
    return item;
  }

  dequeue(now: number, mtu: number): QueueItem | undefined {
    for (;;) {
      const item = this.shift();
      if (!this.#isCongested(item, now, mtu)) {
        this.#isSignalling = false;
        return item;
      }
      if (!this.#isSignalling) this.#startSignalling(now);
      else if (now >= this.#nextSignalAt) this.#count++;
      else return item;
      this.#nextSignalAt += this.#rules.interval / Math.sqrt(this.#count);
      if (this.#rules.signal(item as QueueItem)) return item;
    }
  }

  #isCongested(item: QueueItem | undefined, now: number, mtu: number): boolean {
    // §4.4: with no more than a packet behind it, a drop would only idle the link.
    if (item === undefined || now - item.enqueuedAt < this.#rules.target || this.bytes <= mtu) {
      this.#congestedFrom = -1;
      return false;
    }
    if (this.#congestedFrom < 0) this.#congestedFrom = now + this.#rules.interval;
    return now >= this.#congestedFrom;
  }

  #startSignalling(now: number): void {
    // §5.5: soon after the last episode, the rate that ended it is the best guess.
    const recent = this.#count - this.#lastCount;
    this.#count = recent > 1 && now - this.#nextSignalAt < 16 * this.#rules.interval ? recent : 1;
    this.#lastCount = this.#count;
    this.#nextSignalAt = now;
    this.#isSignalling = true;
  }
}
