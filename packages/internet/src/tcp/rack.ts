import type { RttEstimator } from "./rtt.js";

const DUPLICATE_THRESHOLD = 3;
/** For so many recoveries, a window that needless retransmissions have widened stays wide. */
const RECOVERIES_REMEMBERED = 16;

/**
 * What RACK knows (RFC 8985 §6.2): a segment is lost once one that was sent after it has arrived, and a little more
 * than that one's round trip has passed. Transmissions are numbered in order, and times are in nanoseconds.
 */
export class Rack {
  /** The last transmission that is known to have arrived, and its round trip. */
  latest = -1;
  rtt = 0;
  hasSeenReordering = false;
  readonly #estimator: RttEstimator;
  #widening = 1;
  #recoveriesLeft = 0;
  #widenedUntil = 0;
  // About the ACK in hand.
  #now = 0;
  #echoedAge = -1;
  #highestBefore = -1;
  #highest = -1;

  constructor(estimator: RttEstimator) {
    this.#estimator = estimator;
  }

  /** @param echoedAge The least time since we sent the timestamp that the ACK echoes; negative if there is none. */
  beginAck(now: number, echoedAge: number): void {
    this.#now = now;
    this.#echoedAge = echoedAge;
    this.#highestBefore = this.#highest;
  }

  /** Steps 2 and 3, for each segment that the ACK newly covers. */
  noteArrival(
    segment: number,
    transmission: number,
    sentAt: number,
    wasResent: boolean,
    isCumulative: boolean,
  ): void {
    const rtt = this.#now - sentAt;
    // Then it was an earlier copy that arrived. Only a cumulative ACK echoes the timestamp of its own segment.
    const isEarlierCopy =
      wasResent && (rtt < this.#estimator.least || (isCumulative && this.#echoedAge > rtt));
    if (segment < this.#highestBefore && (!wasResent || rtt < this.#estimator.least))
      this.hasSeenReordering = true;
    if (segment > this.#highest) this.#highest = segment;
    if (isEarlierCopy || transmission < this.latest) return;
    this.latest = transmission;
    this.rtt = rtt;
  }

  /** Step 4: a needless retransmission widens the window, once in a round trip. */
  noteDuplicate(una: number, next: number): void {
    if (una < this.#widenedUntil) return;
    this.#widenedUntil = next;
    this.#widening++;
    this.#recoveriesLeft = RECOVERIES_REMEMBERED;
  }

  noteRecoveryEnded(): void {
    if (--this.#recoveriesLeft <= 0) this.#widening = 1;
  }

  /** Step 4: how long after its sending an overtaken segment counts as lost. */
  patience(isRecovering: boolean, sackedSegments: number): number {
    if (!this.hasSeenReordering && (isRecovering || sackedSegments >= DUPLICATE_THRESHOLD)) return this.rtt;
    const { least, smoothed } = this.#estimator;
    return this.rtt + Math.min((this.#widening * least) / 4, smoothed);
  }
}
