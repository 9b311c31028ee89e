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
  #slab = new Uint8Array(0);
  #slabUsed = 0;
  #position = 0;
  #taken = 0;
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
    if (Atomics.load(words, WRITTEN) !== this.#taken) {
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
    // Read before the frames, these can only be about what came after all that is taken.
    const [error, dropped] = [Atomics.load(words, ERROR), Atomics.load(words, DROPPED)];
    if (Atomics.load(words, WRITTEN) !== this.#taken) {
      this.#takeFrame();
    } else {
      this.#reportDrops(dropped);
      this.#hasEnded = error !== 0;
      if (this.#hasEnded) this.#sink.readingEnded(-error);
    }
    this.poll(false);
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

  #takeFrame(): void {
    const start = this.#slotStart;
    const lengthAndFlag = this.#words[start / 4 + 2] as number;
    const length = Math.min(lengthAndFlag & ~IS_SUMMED, this.#settings.frameSize + 1);
    const droppedBefore = this.#words[start / 4 + 3] as number;
    if (this.#slabUsed + length > this.#slab.length) {
      this.#slab = new Uint8Array(Buffer.allocUnsafeSlow(SLAB_SIZE).buffer);
      this.#slabUsed = 0;
    }
    const frame = this.#slab.subarray(this.#slabUsed, this.#slabUsed + length);
    frame.set(this.#bytes.subarray(start + SLOT_HEADER, start + SLOT_HEADER + length));
    this.#slabUsed += length;
    this.#position = this.#position === this.#settings.capacity ? 0 : this.#position + 1;
    this.#taken = (this.#taken + 1) | 0;
    Atomics.store(this.#words, TAKEN, this.#taken);
    this.#reportDrops(droppedBefore);
    this.#sink.frameArrived(frame, (lengthAndFlag & IS_SUMMED) !== 0);
  }
}
