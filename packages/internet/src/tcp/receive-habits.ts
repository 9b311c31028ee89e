/** Linux was seen to acknowledge so many segments singly. */
const QUICK_SEGMENTS = 16;
const FIRST_WINDOW = 0xffff;
/** Linux's window was seen to level off at so many times what arrives in a round trip. */
const ROUND_TRIPS_OFFERED = 6;

/** Tells when ACKs should not wait: while the sender is likely to be starting, unless replies will carry them. Times are in nanoseconds. */
export class QuickAcks {
  #left = QUICK_SEGMENTS;
  #lastDataAt = Number.NEGATIVE_INFINITY;
  #isConversation = false;

  /**
   * Takes a segment with data, and returns whether its ACK is to go at once.
   * @param isPlain Whether it is new, in order and not past a hole.
   * @param timeout A silence this long has made the sender start slowly again.
   */
  isDue(now: number, isPlain: boolean, timeout: number): boolean {
    if (!isPlain) this.#isConversation = false;
    if (now - this.#lastDataAt > timeout) this.#left = QUICK_SEGMENTS;
    this.#lastDataAt = now;
    if (this.#isConversation || this.#left === 0) return false;
    this.#left--;
    return true;
  }

  /** For data going the other way. */
  noteReply(now: number, delayedAck: number): void {
    if (now - this.#lastDataAt < delayedAck) this.#isConversation = true;
  }

  /** An ACK waited in vain for a reply. */
  noteSilence(): void {
    this.#isConversation = false;
  }
}

/** A receive buffer that starts small, and stays ahead of the sender (Fisk and Feng's dynamic right-sizing, 2001). */
export class GrowingWindow {
  /** In bytes. */
  size: number;
  readonly #most: number;
  #wanted = 0;
  #roundStart = 0;
  #roundBytes = 0;

  constructor(most: number) {
    this.#most = most;
    this.size = Math.min(most, FIRST_WINDOW);
  }

  /** Takes `bytes` that came in order, and returns whether it grew. Times are in nanoseconds. */
  grow(now: number, bytes: number, rtt: number): boolean {
    if (now - this.#roundStart >= rtt) {
      this.#roundStart = now;
      this.#roundBytes = 0;
    }
    this.#roundBytes += bytes;
    this.#wanted = Math.max(this.#wanted, Math.min(this.#most, ROUND_TRIPS_OFFERED * this.#roundBytes));
    if (this.size >= this.#wanted) return false;
    this.size = Math.min(this.#wanted, this.size + 2 * bytes);
    return true;
  }
}
