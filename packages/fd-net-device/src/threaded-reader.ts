import type { Simulator, Time, WallClock } from "@packetloom/core";
import type { FrameSink, ReaderSettings } from "./frame-reader.js";
import { must, native } from "./native.js";

// The layout of native/reader.h. These are indices of 32-bit words,
const WRITTEN = 0;
const DROPPED = 1;
const ERROR = 2;
const REFUSED = 3;
const TAKEN = 16;
const WANTS_CALL = 17;
// and these are sizes in bytes.
const RING_HEADER = 128;
const SLOT_HEADER = 16;
/** A bit of a slot's length. */
const IS_SUMMED = 1 << 30;

/** Frames are copied into slabs, since an ArrayBuffer for each costs more than the rest of its way. What keeps a packet long calls its `compact`. */
const SLAB_SIZE = 96 * 1024;

const FREED_TOGETHER = 8;

/** Reads on a thread of its own during a real-time run. A frame becomes an event at the time at which it was read. */
export class ThreadedReader {
  readonly #sink: FrameSink;
  readonly #simulator: Simulator;
  readonly #settings: ReaderSettings;
  readonly #slotSize: number;
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;
  readonly #doubles: Float64Array;
  readonly #handle: object;
  /** The monotonic clock's reading at simulated time 0. */
  readonly #origin: number;
  #slabMemory = new ArrayBuffer(0);
  #slab = new Uint8Array(0);
  /** How many of the next frames are in the slab already, and where the first of them is. */
  #framesCopied = 0;
  #nextInSlab = 0;
  #slabUsed = 0;
  #position = 0;
  #taken = 0;
  /** What the thread had written at the last look. Its counters are slow to reach, so they are not asked for each frame. */
  #written = 0;
  #reportedDrops = 0;
  #isScheduled = false;
  #isStopped = false;
  #hasEnded = false;

  constructor(sink: FrameSink, settings: ReaderSettings, clock: WallClock) {
    const { descriptor, framing, frameSize, capacity } = settings;
    this.#sink = sink;
    this.#simulator = sink.node.simulator;
    this.#settings = settings;
    this.#slotSize = (SLOT_HEADER + frameSize + 1 + 7) & ~7;
    // The thread holds a reference to it. A SharedArrayBuffer would be copied from a word at a time.
    const ring = new ArrayBuffer(RING_HEADER + (capacity + 1) * this.#slotSize);
    this.#bytes = new Uint8Array(ring);
    this.#words = new Int32Array(ring);
    this.#doubles = new Float64Array(ring);
    this.#origin = native().now() - clock.now;
    this.#handle = must(
      native().startReader(descriptor, this.#bytes, capacity, this.#slotSize, () => clock.wake(), framing),
      "start a reading thread",
    );
  }

  /** Schedules whatever has come. With `isGoingToSleep`, whatever comes next wakes the clock. */
  poll(isGoingToSleep: boolean): void {
    const words = this.#words;
    if (this.#isScheduled || this.#hasEnded) return;
    // The flag goes up before the last look, so that no frame can come unnoticed in between.
    if (isGoingToSleep) Atomics.store(words, WANTS_CALL, 1);
    const { now } = this.#simulator;
    if (this.#hasFrame()) {
      this.#schedule(
        Math.max(now, Math.floor((this.#doubles[this.#slotStart / 8] as number) - this.#origin)),
      );
    } else if (Atomics.load(words, DROPPED) !== this.#reportedDrops || Atomics.load(words, ERROR) !== 0) {
      this.#schedule(now);
    }
  }

  /** Tells the sink of what the kernel could not pass on since the last call. */
  reportRefusals(): void {
    if (this.#words[REFUSED] !== 0) this.#sink.framesRefused(Atomics.exchange(this.#words, REFUSED, 0));
  }

  /** The monotonic clock's reading at a simulated time. Both are in nanoseconds. */
  onWallClock(time: number): number {
    return this.#origin + time;
  }

  /** Ends the thread. What it has already read still becomes events, unless `discard` is set. */
  stop(discard: boolean): void {
    native().stopReader(this.#handle);
    this.#isStopped ||= discard;
    if (!discard) this.poll(false);
  }

  wake(): void {
    const words = this.#words;
    this.#isScheduled = false;
    if (this.#isStopped) return;
    if (this.#written !== this.#taken) {
      this.#takeFrame();
    } else {
      // Read before the frames, these can only be about what came after all that is taken.
      const [error, dropped] = [Atomics.load(words, ERROR), Atomics.load(words, DROPPED)];
      if (!this.#hasFrame()) {
        this.#reportDrops(dropped);
        this.#hasEnded = error !== 0;
        if (this.#hasEnded) this.#sink.readingEnded(-error);
      }
    }
    this.poll(false);
  }

  #hasFrame(): boolean {
    if (this.#written === this.#taken) this.#written = Atomics.load(this.#words, WRITTEN);
    return this.#written !== this.#taken;
  }

  get #slotStart(): number {
    return RING_HEADER + this.#position * this.#slotSize;
  }

  #schedule(time: number): void {
    this.#isScheduled = true;
    this.#simulator.wakeAt(this, time as Time, this.#simulator.reserveSequence(), this.#sink.node.id);
  }

  #reportDrops(total: number): void {
    while (((total - this.#reportedDrops) | 0) > 0) {
      this.#reportedDrops = (this.#reportedDrops + 1) | 0;
      this.#sink.frameDropped();
    }
  }

  /** Copies the next frame, of `length` bytes, and with it the run of full slots that it may begin. One long copy is far quicker than many. */
  #copyFrames(length: number): void {
    const size = this.#slotSize;
    const start = this.#slotStart;
    if (this.#slabUsed + length > this.#slab.length) {
      this.#slabMemory = Buffer.allocUnsafeSlow(SLAB_SIZE).buffer as ArrayBuffer;
      this.#slab = new Uint8Array(this.#slabMemory);
      this.#slabUsed = 0;
    }
    const beforeWrap = this.#settings.capacity + 1 - this.#position;
    const most = Math.min(
      (this.#written - this.#taken) | 0,
      beforeWrap,
      Math.floor((SLAB_SIZE - this.#slabUsed) / size),
    );
    let [count, last] = [1, length];
    for (; count < most && 2 * last > size; count++) last = this.#lengthAt(start + count * size);
    const bytes = (count - 1) * size + last;
    this.#slab.set(this.#bytes.subarray(start + SLOT_HEADER, start + SLOT_HEADER + bytes), this.#slabUsed);
    this.#framesCopied = count;
    this.#nextInSlab = this.#slabUsed;
    this.#slabUsed += bytes;
  }

  #lengthAt(slotStart: number): number {
    return Math.min((this.#words[slotStart / 4 + 2] as number) & ~IS_SUMMED, this.#settings.frameSize + 1);
  }

  #takeFrame(): void {
    const start = this.#slotStart;
    const length = this.#lengthAt(start);
    const isSummed = ((this.#words[start / 4 + 2] as number) & IS_SUMMED) !== 0;
    const droppedBefore = this.#words[start / 4 + 3] as number;
    if (this.#framesCopied === 0) this.#copyFrames(length);
    const frame = new Uint8Array(this.#slabMemory, this.#nextInSlab, length);
    this.#framesCopied--;
    this.#nextInSlab += this.#slotSize;
    this.#position = this.#position === this.#settings.capacity ? 0 : this.#position + 1;
    this.#taken = (this.#taken + 1) | 0;
    if (this.#taken === this.#written || this.#taken % FREED_TOGETHER === 0)
      Atomics.store(this.#words, TAKEN, this.#taken);
    this.#reportDrops(droppedBefore);
    this.#sink.frameArrived(frame, isSummed);
  }
}
