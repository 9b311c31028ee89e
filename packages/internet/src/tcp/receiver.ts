import { formatTime, type Simulator, Timer } from "@packetloom/core";
import type { Payload } from "@packetloom/network";
import type { Agreement } from "./handshake.js";
import type { TcpSettings } from "./options.js";
import { append, OutOfOrder, sizeOf, slice } from "./out-of-order.js";
import { GrowingWindow, QuickAcks } from "./receive-habits.js";
import type { RttEstimator } from "./rtt.js";
import type { SegmentWriter } from "./segment-writer.js";

/** What a receiver needs from its connection. */
export interface ReceiverOwner {
  readonly simulator: Simulator;
  readonly settings: TcpSettings;
  readonly writer: SegmentWriter;
  readonly sender: { readonly rtt: RttEstimator } | undefined;
  /** Whether the application has stopped reading. */
  readonly isPaused: boolean;
  deliver(payload: Payload): void;
  sendAck(): void;
}

/** The receiving half of a connection: it orders data, keeps the window, and decides when an ACK is due. */
export class Receiver {
  /** The next place expected in the peer's stream, whose SYN is 0. */
  next = 1;
  /** One past the last place that the peer has been allowed to send. */
  windowEnd = 0;
  isAckDue = false;
  /** Whether ACKs carry ECE. */
  isEchoingMark = false;
  hasFin = false;
  outOfOrder: OutOfOrder | undefined;
  readonly #owner: ReceiverOwner;
  readonly #agreement: Agreement;
  readonly #most: number;
  readonly #growing: GrowingWindow | undefined;
  readonly #quick: QuickAcks | undefined;
  #capacity: number;
  #delayedAck: Timer | undefined;
  /** As if one segment were waiting, so that the first is acknowledged at once. */
  #unacknowledged = 1;
  #hasData = false;
  #unread: Payload[] = [];
  #unreadBytes = 0;
  #finPlace = -1;
  /** The places of data that came twice, until an ACK has reported them. */
  #duplicate: readonly [start: number, end: number] | undefined;
  /** When the ACK of the last segment was put off; negative if it was not. */
  #delayedAt = -1;

  constructor(owner: ReceiverOwner, agreement: Agreement) {
    this.#owner = owner;
    this.#agreement = agreement;
    this.#most = Math.min(owner.settings.buffer, 0xffff * agreement.ownScale);
    if (owner.settings.growingBuffers) this.#growing = new GrowingWindow(this.#most);
    if (owner.settings.quickAcks) this.#quick = new QuickAcks();
    this.#capacity = this.#growing?.size ?? this.#most;
    this.windowEnd = 1 + Math.min(this.#capacity, 0xffff);
  }

  /** Whether the application has had all that arrived in order. */
  get isDrained(): boolean {
    return this.#unreadBytes === 0;
  }

  /** How many SACK blocks it has to report. */
  get blockCount(): number {
    return (this.outOfOrder?.count ?? 0) + (this.#duplicate ? 1 : 0);
  }

  /** The edges of up to `count` of those, each plus `base`. RFC 2883 §4: a duplicate comes first, and only once. */
  takeEdges(count: number, base: number): number[] | undefined {
    const duplicate = this.#duplicate?.map((place) => (place + base) >>> 0);
    this.#duplicate = undefined;
    if (duplicate === undefined) return this.outOfOrder?.edges(count, base);
    return [...duplicate, ...(this.outOfOrder?.edges(count - 1, base) ?? [])];
  }

  /** Notes what a segment from `start` to `end` has that is here already. */
  noteDuplicate(start: number, end: number): void {
    const { settings, writer, simulator } = this.#owner;
    if (settings.dsack && writer.hasSack && start < end)
      this.#duplicate =
        start < this.next ? [start, Math.min(end, this.next)] : this.outOfOrder?.overlap(start, end);
    const mayRace = !settings.additiveMinRto && settings.minRto <= 2 * settings.delayedAck;
    // A copy that comes much sooner than a timeout is the network's.
    const waited = this.#delayedAt < 0 ? 0 : simulator.now - this.#delayedAt;
    if (mayRace && end === this.next && 2 * waited >= settings.minRto && waited <= 2 * settings.delayedAck)
      simulator.log.warn(
        "timeout-races-delayed-ack",
        `a TCP sender timed out and sent a segment again although it had arrived, since node ${JSON.stringify(writer.node.name)} delays its ACKs by ${formatTime(settings.delayedAck)} and minRto is only ${formatTime(settings.minRto)}; use profile: linux, or a shorter delayedAck`,
      );
    this.#delayedAt = -1;
  }

  /** Returns the window field for a segment that is going out, which also settles any ACK that was owed. */
  advertise(): number {
    this.isAckDue = false;
    if (this.#hasData) this.#unacknowledged = 0;
    this.#delayedAck?.cancel();
    const { ownScale } = this.#agreement;
    if (this.#canOpenWindow()) this.windowEnd = this.next + this.#capacity - this.#unreadBytes;
    return Math.floor(Math.max(0, this.windowEnd - this.next) / ownScale);
  }

  /** Notes a data segment's ECN bits and CWR flag. */
  noteEcn(isMarked: boolean, hasCwr: boolean, isExact: boolean): void {
    if (!isExact) {
      // RFC 3168 §6.1.3: echo until the sender says that it has reduced.
      this.isEchoingMark = isMarked || (this.isEchoingMark && !hasCwr);
    } else if (isMarked !== this.isEchoingMark) {
      // RFC 8257 §3.2: what came before the change is acknowledged as it was.
      if (this.#delayedAck?.isPending) this.#owner.sendAck();
      this.isEchoingMark = isMarked;
      this.isAckDue = true;
    }
  }

  /** Takes a segment's payload at `start`, and its FIN. */
  accept(start: number, payload: Payload, hasFin: boolean): void {
    const end = start + sizeOf(payload);
    const limit = this.#finPlace < 0 ? Math.max(this.windowEnd, this.next) : this.#finPlace;
    const from = Math.max(start, this.next);
    const to = Math.min(end, limit);
    if (hasFin && end <= limit && end >= this.next && this.#finPlace < 0) this.#finPlace = end;
    this.#hasData = true;
    // RFC 5681 §4.2: anything but new data in order, with no hole, is acknowledged at once.
    const isPlain = start === this.next && to === end && this.outOfOrder === undefined;
    if (!isPlain) this.noteDuplicate(start, end + Number(hasFin));
    this.#delayedAt = -1;
    const isQuick = (this.#quick ?? this.#growing) !== undefined && this.#adapt(isPlain, to - from);
    if (!isPlain || hasFin || isQuick || ++this.#unacknowledged >= 2 || this.#owner.settings.delayedAck === 0)
      this.isAckDue = true;
    else this.#delayAck();
    if (from < to) {
      const part = from === start && to === end ? payload : slice(payload, from - start, to - start);
      if (from === this.next && this.outOfOrder === undefined) this.#pass(part);
      else this.#reorder(from, part);
    }
    // A sender that finds losses by what has overtaken them needs to hear of a FIN too.
    const { rack, tailLossProbe } = this.#owner.settings;
    if (hasFin && end === this.#finPlace && end > this.next && (rack || tailLossProbe))
      this.#held().addFin(end);
    if (this.next === this.#finPlace) {
      this.next++;
      this.hasFin = true;
      this.isAckDue = true;
    }
  }

  /** Notes that data is going the other way. */
  noteReply(): void {
    this.#quick?.noteReply(this.#owner.simulator.now, this.#owner.settings.delayedAck);
  }

  /** Hands over what was held while the application did not read. */
  drain(): void {
    const owner = this.#owner;
    const held = this.#unread;
    let taken = 0;
    this.#unread = [];
    while (taken < held.length && !owner.isPaused) {
      const piece = held[taken++] as Payload;
      this.#unreadBytes -= sizeOf(piece);
      owner.deliver(piece);
    }
    this.#unread = held.slice(taken);
    // A peer that still has data to send hears of a window that has at least doubled.
    if (
      !this.hasFin &&
      this.#canOpenWindow() &&
      this.#capacity - this.#unreadBytes >= 2 * (this.windowEnd - this.next)
    )
      this.isAckDue = true;
  }

  stop(): void {
    this.#delayedAck?.cancel();
  }

  /** RFC 9293 §3.8.6.2.2: the window's end moves in worthwhile steps only, and never back. */
  #canOpenWindow(): boolean {
    const gain = this.next + this.#capacity - this.#unreadBytes - this.windowEnd;
    return gain >= Math.min(this.#capacity / 2, this.#agreement.mss) || (gain > 0 && this.#unreadBytes === 0);
  }

  /** Lets the window grow with a segment, and returns whether Linux's habits have that acknowledged at once. */
  #adapt(isPlain: boolean, bytes: number): boolean {
    const { simulator, sender, isPaused } = this.#owner;
    const rtt = sender?.rtt;
    if (rtt === undefined) return false;
    const growing = this.#growing;
    // With no measure of the round trip, as after a lost SYN, it errs on the large side.
    const hasGrown =
      bytes > 0 && !isPaused && growing?.grow(simulator.now, bytes, rtt.smoothed || rtt.timeout);
    if (growing) this.#capacity = growing.size;
    if (this.#quick === undefined) return false;
    return this.#quick.isDue(simulator.now, isPlain, rtt.timeout) || hasGrown === true;
  }

  #sendDelayedAck(): void {
    this.#quick?.noteSilence();
    this.#owner.sendAck();
  }

  #delayAck(): void {
    const owner = this.#owner;
    this.#delayedAt = owner.simulator.now;
    this.#delayedAck ??= new Timer(owner.simulator, () => this.#sendDelayedAck(), owner.writer.node.id);
    this.#delayedAck.start(owner.settings.delayedAck);
  }

  #held(): OutOfOrder {
    this.outOfOrder ??= new OutOfOrder(1024 + this.#most / 512);
    return this.outOfOrder;
  }

  #reorder(start: number, payload: Payload): void {
    const held = this.#held();
    held.add(start, payload);
    const ready = held.takeAt(this.next);
    if (held.isEmpty) this.outOfOrder = undefined;
    for (const piece of ready ?? []) this.#pass(piece);
  }

  #pass(payload: Payload): void {
    const size = sizeOf(payload);
    this.next += size;
    if (this.#unreadBytes === 0 && !this.#owner.isPaused) {
      this.#owner.deliver(payload);
    } else {
      append(this.#unread, payload);
      this.#unreadBytes += size;
    }
  }
}
