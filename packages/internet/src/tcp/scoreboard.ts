import { Ring } from "@packetloom/core";
import type { DeliveryMeter } from "./delivery-meter.js";

import type { Rack } from "./rack.js";
import {
  APP_LIMITED,
  DELIVERED,
  DELIVERED_AT,
  EVER_RESENT,
  FIRST_SENT_AT,
  FLAGS,
  LOST,
  RESENT,
  ROW,
  SACKED,
  SENT_AT,
  SKIP,
  START,
  TIMED_OUT,
  TRANSMISSION,
} from "./segment-rows.js";

/** What the look-ups return when they find no segment. */
export const NONE = -1;

/**
 * The segments that are sent and not cumulatively acknowledged, and what is known of each (RFC 6675).
 * Segments are numbered in order of first sending. An ACK costs O(log n), plus O(1) for each segment that it changes.
 */
export class Scoreboard {
  /** The first unacknowledged place in the stream, and the first unsent one. */
  una = 1;
  next = 1;
  sackedBytes = 0;
  lostBytes = 0;
  resentBytes = 0;
  /** All that has been taken as lost without a timeout, each time that it was. */
  markedBytes = 0;
  readonly #meter: DeliveryMeter;
  readonly #rack: Rack | undefined;
  #transmissions = 0;
  #sackedSegments = 0;
  #rows: number[] = [];
  #mask = -1;
  #first = 0;
  #end = 0;
  /** The three highest SACKed segments. */
  #highest = NONE;
  #second = NONE;
  #third = NONE;
  /** Every unSACKed segment below the first is lost or resent, and every one below the second has been resent. */
  #lostBelow = 0;
  #resentBelow = 0;
  /** Threes of a retransmitted segment, where the data ended then, and the number of that transmission, oldest first. */
  #retransmissions: Ring<number> | undefined;
  #lostAgain: Ring<number> | undefined;

  constructor(meter: DeliveryMeter, rack: Rack | undefined) {
    this.#rack = rack;
    this.#meter = meter;
  }

  get outstanding(): number {
    return this.next - this.una;
  }

  /** RFC 6675's pipe. */
  get inFlight(): number {
    return this.next - this.una - this.sackedBytes - this.lostBytes + this.resentBytes;
  }

  /** The oldest segment. */
  get first(): number {
    return this.#first;
  }

  /** The newest segment. */
  get last(): number {
    return this.#end - 1;
  }

  /** Where the data ends that is known to have arrived, holes or not. */
  get arrivedUpTo(): number {
    return this.#highest < this.#first ? this.una : this.startOf(this.#highest + 1);
  }

  startOf(segment: number): number {
    return segment === this.#end ? this.next : (this.#rows[this.#at(segment) + START] as number);
  }

  lengthOf(segment: number): number {
    return this.startOf(segment + 1) - this.startOf(segment);
  }

  /** Notes a new segment of `length` places. */
  add(length: number, now: number): void {
    if (this.#end - this.#first > this.#mask) this.#grow();
    const at = this.#at(this.#end++);
    this.#rows[at + START] = this.next;
    this.#stamp(at, 0, now);
    this.next += length;
  }

  /** Notes that a segment is being sent again. */
  resend(segment: number, now: number): void {
    const at = this.#at(segment);
    const flags = this.#rows[at + FLAGS] as number;
    if ((flags & RESENT) === 0) this.resentBytes += this.lengthOf(segment);
    this.#stamp(at, (flags & LOST) | RESENT | EVER_RESENT, now);
    if (this.sackedBytes === 0 && this.#rack === undefined) return;
    this.#retransmissions ??= new Ring();
    this.#retransmissions.push(segment);
    this.#retransmissions.push(this.next);
    this.#retransmissions.push(this.#transmissions);
  }

  /** Takes a cumulative ACK, which is at most `next`. */
  acknowledge(upTo: number): void {
    while (this.una < upTo) {
      const at = this.#at(this.#first);
      const end = this.startOf(this.#first + 1);
      const bytes = Math.min(end, upTo) - this.una;
      if (((this.#rows[at + FLAGS] as number) & SACKED) === 0) this.#deliver(this.#first, bytes, true);
      else {
        this.sackedBytes -= bytes;
        if (end <= upTo) this.#sackedSegments--;
      }
      this.una += bytes;
      if (this.una === end) this.#first++;
      else this.#rows[at + START] = upTo;
    }
  }

  /** Takes a SACK block. Only segments that it covers whole count. */
  sack(start: number, end: number): void {
    if (end <= this.una || end > this.next) return;
    let segment = this.#unsackedFrom(this.#firstStartingAt(start));
    for (
      ;
      segment < this.#end && this.startOf(segment + 1) <= end;
      segment = this.#unsackedFrom(segment + 1)
    ) {
      const at = this.#at(segment);
      const bytes = this.lengthOf(segment);
      this.#deliver(segment, bytes, false);
      this.sackedBytes += bytes;
      this.#sackedSegments++;
      this.#rows[at + FLAGS] = SACKED;
      this.#rows[at + SKIP] = 1;
      this.#rank(segment);
    }
  }

  /** §4, IsLost: a segment with three SACKed ones above it is lost. */
  detectLosses(): void {
    if (this.#third > this.#first) this.#loseBelow(this.#third);
  }

  /**
   * By the same rule, a retransmission is lost once three segments first sent after it are SACKed. Without this,
   * only a timeout would tell. Returns where the data ended when the last such one was sent, or 0 if there is none.
   */
  detectLostRetransmissions(): number {
    const pairs = this.#retransmissions;
    if (pairs === undefined || pairs.length === 0 || this.#third < this.#first) return 0;
    let latest = 0;
    while (pairs.length > 0 && (pairs.peek(1) as number) <= this.startOf(this.#third)) {
      const segment = pairs.shift() as number;
      const endThen = pairs.shift() as number;
      if (!this.#isInFlight(segment, pairs.shift() as number)) continue;
      this.#loseAgain(segment);
      latest = endThen;
    }
    return latest;
  }

  /**
   * RFC 8985 §6.2, step 5. First transmissions are in the order of their segments, and the others in a queue, so only the
   * oldest of each need be looked at. Returns how many nanoseconds it is until the next one is overdue, or 0 if none waits.
   */
  detectLossesByTime(now: number, isRecovering: boolean): number {
    const rack = this.#rack as Rack;
    const resent = this.#retransmissions;
    if (
      this.sackedBytes === 0 &&
      !isRecovering &&
      !resent?.length &&
      this.#lostBelow <= this.#first &&
      !this.#isOvertaken(this.#first)
    )
      return 0;
    const deadline = now - rack.patience(isRecovering, this.#sackedSegments);
    let wait = Number.POSITIVE_INFINITY;
    let segment = this.#unsackedFrom(Math.max(this.#lostBelow, this.#first));
    for (; segment < this.#end; segment = this.#unsackedFrom(segment + 1)) {
      if (this.#has(segment, RESENT | LOST)) continue;
      if (!this.#isOvertaken(segment)) break;
      const left = this.#field(segment, SENT_AT) - deadline;
      if (left > 0) {
        wait = left;
        break;
      }
      this.#lose(segment);
    }
    this.#lostBelow = segment;
    for (; resent !== undefined && resent.length > 0; resent.shift(), resent.shift(), resent.shift()) {
      const again = resent.peek() as number;
      if (!this.#isInFlight(again, resent.peek(2) as number)) continue;
      if (!this.#isOvertaken(again)) break;
      const left = this.#field(again, SENT_AT) - deadline;
      if (left > 0) return Math.min(wait, left);
      this.#loseAgain(again);
    }
    return Number.isFinite(wait) ? wait : 0;
  }

  /** After a needless reduction: nothing counts as lost until it is found to be so again. */
  forgetLosses(): void {
    for (
      let segment = this.#unsackedFrom(this.#first);
      this.lostBytes > 0;
      segment = this.#unsackedFrom(segment + 1)
    ) {
      if (!this.#has(segment, LOST)) continue;
      this.#rows[this.#at(segment) + FLAGS] = this.#field(segment, FLAGS) & ~LOST;
      this.lostBytes -= this.lengthOf(segment);
    }
    this.#lostAgain = undefined;
    // Those that have gone again would only be found lost once more, for the same lateness.
    this.#resentBelow = this.#first;
    this.#nextUnsentBelow(this.#end);
    this.#lostBelow = this.#resentBelow;
  }

  /** For when the newest SACK is known to be of a much later transmission than the holes below it. */
  loseHoles(): void {
    if (this.#highest > this.#first) this.#loseBelow(this.#highest);
  }

  loseFirst(): void {
    if (this.#first < this.#end) this.#loseBelow(this.#first + 1);
  }

  /** After a timeout: all that is not SACKed is lost, retransmissions too. */
  loseAll(): void {
    // RFC 2018 §8: if the oldest segment is SACKed and still not acknowledged, the receiver has dropped what it held.
    const hasReneged = this.#first < this.#end && this.#has(this.#first, SACKED);
    for (let segment = this.#first; segment < this.#end; segment++) {
      if (!hasReneged && this.#has(segment, SACKED)) continue;
      this.#rows[this.#at(segment) + FLAGS] = LOST | TIMED_OUT | (this.#field(segment, FLAGS) & EVER_RESENT);
    }
    if (hasReneged) {
      this.#sackedSegments = 0;
      this.sackedBytes = 0;
      this.#highest = this.#second = this.#third = NONE;
    }
    this.lostBytes = this.outstanding - this.sackedBytes;
    this.resentBytes = 0;
    this.#retransmissions = undefined;
    this.#lostAgain = undefined;
    this.#lostBelow = this.#end;
    this.#resentBelow = this.#first;
  }

  /** Cuts all that is outstanding into segments of `length`, all lost: the path no longer carries the old ones. */
  recut(length: number, now: number): void {
    const { next } = this;
    this.#first = this.#end;
    this.next = this.una;
    this.#sackedSegments = 0;
    this.sackedBytes = 0;
    while (this.next < next) this.add(Math.min(length, next - this.next), now);
    this.loseAll();
  }

  /** §4, NextSeg, rule 1: the oldest lost segment that has not been resent. */
  nextLost(): number {
    if (this.lostBytes === 0) return NONE;
    for (let segment = this.#lostAgain?.peek(); segment !== undefined; segment = this.#lostAgain?.peek()) {
      if (segment >= this.#first && !this.#has(segment, SACKED | RESENT)) return segment;
      this.#lostAgain?.shift();
    }
    return this.#nextUnsentBelow(this.#lostBelow);
  }

  /** Rule 3: the oldest segment below a SACKed one that has not been resent, lost or not. */
  nextDoubtful(): number {
    return this.#nextUnsentBelow(this.#highest);
  }

  #at(segment: number): number {
    return (segment & this.#mask) * ROW;
  }

  #has(segment: number, flag: number): boolean {
    return ((this.#rows[this.#at(segment) + FLAGS] as number) & flag) !== 0;
  }

  #field(segment: number, field: number): number {
    return this.#rows[this.#at(segment) + field] as number;
  }

  /** Whether that very retransmission is still unaccounted for. */
  #isInFlight(segment: number, transmission: number): boolean {
    return (
      segment >= this.#first &&
      this.#has(segment, RESENT) &&
      this.#field(segment, TRANSMISSION) === transmission
    );
  }

  #isOvertaken(segment: number): boolean {
    return segment < this.#end && this.#field(segment, TRANSMISSION) < (this.#rack as Rack).latest;
  }

  #lose(segment: number): void {
    if (this.#has(segment, LOST)) return;
    this.#rows[this.#at(segment) + FLAGS] = this.#field(segment, FLAGS) | LOST;
    this.lostBytes += this.lengthOf(segment);
    this.markedBytes += this.lengthOf(segment);
  }

  #loseAgain(segment: number): void {
    if (this.#has(segment, LOST)) this.markedBytes += this.lengthOf(segment);
    else this.#lose(segment);
    this.#rows[this.#at(segment) + FLAGS] = LOST | EVER_RESENT;
    this.resentBytes -= this.lengthOf(segment);
    this.#lostAgain ??= new Ring();
    this.#lostAgain.push(segment);
  }

  #stamp(at: number, flags: number, now: number): void {
    const meter = this.#meter;
    const rows = this.#rows;
    rows[at + FLAGS] = meter.appLimitedUntil > 0 ? flags | APP_LIMITED : flags;
    rows[at + SENT_AT] = now;
    rows[at + TRANSMISSION] = ++this.#transmissions;
    rows[at + DELIVERED] = meter.delivered;
    rows[at + DELIVERED_AT] = meter.deliveredAt;
    rows[at + FIRST_SENT_AT] = meter.firstSentAt;
  }

  #deliver(segment: number, bytes: number, isCumulative: boolean): void {
    const at = this.#at(segment);
    const rows = this.#rows;
    const flags = rows[at + FLAGS] as number;
    const sentAt = rows[at + SENT_AT] as number;
    if ((flags & LOST) !== 0) this.lostBytes -= bytes;
    if ((flags & RESENT) !== 0) this.resentBytes -= bytes;
    this.#meter.count(bytes, sentAt, (flags & (EVER_RESENT | TIMED_OUT)) !== 0);
    this.#rack?.noteArrival(
      segment,
      rows[at + TRANSMISSION] as number,
      sentAt,
      (flags & EVER_RESENT) !== 0,
      isCumulative,
    );
    const isAppLimited = (flags & APP_LIMITED) !== 0;
    this.#meter.offerStamp(
      sentAt,
      rows[at + DELIVERED] as number,
      rows[at + DELIVERED_AT] as number,
      rows[at + FIRST_SENT_AT] as number,
      isAppLimited,
    );
  }

  #rank(segment: number): void {
    if (segment < this.#third) return;
    this.#third = Math.min(segment, this.#second);
    if (segment < this.#second) return;
    this.#second = Math.min(segment, this.#highest);
    this.#highest = Math.max(segment, this.#highest);
  }

  #loseBelow(limit: number): void {
    let segment = this.#unsackedFrom(Math.max(this.#lostBelow, this.#first));
    for (; segment < limit; segment = this.#unsackedFrom(segment + 1)) this.#lose(segment);
    this.#lostBelow = Math.max(this.#lostBelow, limit);
  }

  #nextUnsentBelow(limit: number): number {
    let segment = this.#unsackedFrom(Math.max(this.#resentBelow, this.#first));
    while (segment < limit && this.#has(segment, RESENT)) segment = this.#unsackedFrom(segment + 1);
    this.#resentBelow = segment;
    return segment < limit ? segment : NONE;
  }

  #firstStartingAt(place: number): number {
    let low = this.#first;
    for (let high = this.#end; low < high; ) {
      const middle = low + ((high - low) >> 1);
      if (this.startOf(middle) < place) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Follows the skips, and shortens those that it followed, as in union-find. */
  #unsackedFrom(start: number): number {
    const rows = this.#rows;
    let found = start;
    while (found < this.#end && this.#has(found, SACKED)) found += rows[this.#at(found) + SKIP] as number;
    for (let segment = start; segment < found; ) {
      const at = this.#at(segment) + SKIP;
      const skip = rows[at] as number;
      rows[at] = found - segment;
      segment += skip;
    }
    return found;
  }

  #grow(): void {
    const mask = Math.max(3, 2 * this.#mask + 1);
    // A fraction makes V8 store the array as plain doubles from the start.
    const rows = new Array<number>((mask + 1) * ROW).fill(0.5);
    for (let segment = this.#first; segment < this.#end; segment++) {
      for (let field = 0; field < ROW; field++)
        rows[(segment & mask) * ROW + field] = this.#rows[this.#at(segment) + field] as number;
    }
    this.#rows = rows;
    this.#mask = mask;
  }
}
