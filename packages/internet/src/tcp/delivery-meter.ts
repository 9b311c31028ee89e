/**
 * Measures round trips and the rate of delivery (draft-cheng-iccrg-delivery-rate-estimation). The
 * scoreboard stamps each segment with this meter's state, and brings the stamp back when it is acknowledged.
 */
export class DeliveryMeter {
  delivered = 0;
  deliveredAt = 0;
  firstSentAt = 0;
  /** Samples are app-limited until `delivered` passes this; 0 if they are not. */
  appLimitedUntil = 0;

  // About the ACK in hand. Times are negative where it has none.
  newBytes = 0;
  /** When the first of its segments was sent, of those sent only once. */
  oldestSentAt = -1;

  hasRetransmission = false;
  isAppLimited = false;
  isRoundStart = false;
  /** In bits per second. */
  rate = 0;

  #nextRoundAt = 0;
  #stampSentAt = -1;
  #stampDelivered = 0;
  #stampDeliveredAt = 0;
  #stampFirstSentAt = 0;

  /** When the last of the ACK's segments was sent. */
  get newestSentAt(): number {
    return this.#stampSentAt;
  }

  /** What has been delivered since then. */
  get sampledBytes(): number {
    return this.newBytes === 0 ? 0 : this.delivered - this.#stampDelivered;
  }

  /** With nothing in flight, the intervals start afresh. */
  restart(now: number): void {
    this.firstSentAt = now;
    this.deliveredAt = now;
  }

  beginAck(): void {
    this.newBytes = 0;
    this.oldestSentAt = -1;

    this.#stampSentAt = -1;
    this.hasRetransmission = false;
  }

  count(bytes: number, sentAt: number, wasRetransmitted: boolean): void {
    this.newBytes += bytes;
    if (wasRetransmitted) {
      this.hasRetransmission = true;
      return;
    }
    if (this.oldestSentAt < 0) this.oldestSentAt = sentAt;
  }

  /** Keeps the stamp of the segment that was sent last. */
  offerStamp(
    sentAt: number,
    delivered: number,
    deliveredAt: number,
    firstSentAt: number,
    isAppLimited: boolean,
  ): void {
    if (sentAt < this.#stampSentAt) return;
    this.#stampSentAt = sentAt;
    this.#stampDelivered = delivered;
    this.#stampDeliveredAt = deliveredAt;
    this.#stampFirstSentAt = firstSentAt;
    this.isAppLimited = isAppLimited;
  }

  endAck(now: number): void {
    this.rate = 0;
    this.isRoundStart = false;
    if (this.newBytes === 0) return;
    this.delivered += this.newBytes;
    this.deliveredAt = now;
    if (this.delivered > this.appLimitedUntil) this.appLimitedUntil = 0;
    if (this.#stampSentAt < 0) return;
    this.firstSentAt = this.#stampSentAt;
    this.isRoundStart = this.#stampDelivered >= this.#nextRoundAt;
    if (this.isRoundStart) this.#nextRoundAt = this.delivered;
    // The longer of the two intervals, since ACKs can bunch up but data cannot arrive faster than it was sent.
    const interval = Math.max(this.#stampSentAt - this.#stampFirstSentAt, now - this.#stampDeliveredAt);
    if (interval > 0) this.rate = ((this.delivered - this.#stampDelivered) * 8e9) / interval;
  }
}
