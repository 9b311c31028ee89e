import type { Sample } from "./ack-sample.js";
import type { Scoreboard } from "./scoreboard.js";

/** Finds out afterwards that the retransmissions of a recovery were needless, by timestamps (RFC 3522) or by D-SACK (RFC 3708). */
export class Hindsight {
  /** Of the first retransmission, until an ACK has covered its start. */
  #timestamp: number | undefined;
  #start = 0;
  #hasRetransmitted = false;
  #hasSeenDuplicate = false;
  /** The length of each retransmitted segment, by its start, until it is reported as a duplicate. Undefined if there is nothing to find out. */
  #unconfirmed: Map<number, number> | undefined;

  begin(): void {
    this.#unconfirmed = new Map();
    this.#timestamp = undefined;
    this.#hasRetransmitted = false;
  }

  /** For when the reduction was right whatever became of the segments. */
  end(): void {
    this.#unconfirmed = undefined;
    this.#timestamp = undefined;
  }

  noteRetransmission(start: number, length: number, timestamp: number | undefined): void {
    if (this.#unconfirmed === undefined) return;
    if (!this.#hasRetransmitted) {
      this.#timestamp = timestamp;
      this.#start = start;
    }
    this.#hasRetransmitted = true;
    // RFC 3708 §3, A.3: of a segment that went three times, one report shows nothing. No report has a length of 0.
    this.#unconfirmed.set(start, this.#unconfirmed.has(start) ? 0 : length);
  }

  /** Whether this ACK shows that. */
  showsNeedless(ack: Sample, { una, outstanding }: Scoreboard): boolean {
    const hasDuplicate = ack.duplicateEnd > 0;
    this.#hasSeenDuplicate ||= hasDuplicate;
    const unconfirmed = this.#unconfirmed;
    if (unconfirmed === undefined) return false;
    // An ACK that stops short of it answers something else, such as a retransmission of the recovery before.
    if (this.#timestamp !== undefined && una > this.#start) {
      const isOlder = ack.echo !== undefined && ((ack.echo - this.#timestamp) | 0) < 0;
      this.#timestamp = undefined;
      // RFC 3522 §3.3: if all ACKs were lost, the answer to a duplicate has an old echo too.
      if (isOlder && !hasDuplicate && (this.#hasSeenDuplicate || outstanding > 0)) return true;
    }
    if (!hasDuplicate || unconfirmed.size === 0) return false;
    for (let place = ack.duplicateStart; place < ack.duplicateEnd; ) {
      const length = unconfirmed.get(place);
      if (!length) break;
      unconfirmed.delete(place);
      place += length;
    }
    return unconfirmed.size === 0;
  }
}
