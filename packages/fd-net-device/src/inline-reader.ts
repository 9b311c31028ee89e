import { constants } from "node:os";
import type { FrameSink, ReaderSettings } from "./frame-reader.js";
import { Framing, native } from "./native.js";

/** A peer that never pauses must not hold the simulation in one event. */
const MOST_READS_AT_ONCE = 100_000;

/**
 * Reads on the simulation's own thread, for runs without real time. It is asked after every write, and
 * the kernel has by then put a frame written to a socket pair at the other end, so each run is the same.
 */
export class InlineReader {
  readonly #sink: FrameSink;
  readonly #settings: ReaderSettings;
  readonly #buffer: Uint8Array;
  #waiting = 0;
  #isStopped = false;
  #hasEnded = false;

  constructor(sink: FrameSink, settings: ReaderSettings) {
    this.#sink = sink;
    this.#settings = settings;
    this.#buffer = new Uint8Array(settings.frameSize + 1);
  }

  /** Makes an event of each frame that is there. */
  poll(): void {
    // Only a host's interface has offloads, and its frames wait for the real-time run that it needs.
    if (this.#settings.framing !== Framing.bare) return;
    const sink = this.#sink;
    for (let reads = 0; reads < MOST_READS_AT_ONCE && !this.#hasEnded; reads++) {
      const length = native().read(this.#settings.descriptor, this.#buffer);
      if (length === -constants.errno.EAGAIN) return;
      this.#hasEnded = length < 0;
      if (this.#hasEnded) this.#later(() => sink.readingEnded(length));
      else if (this.#waiting >= this.#settings.capacity) this.#later(() => sink.frameDropped());
      else this.#queue(this.#buffer.slice(0, length));
    }
  }

  /** Throws away the frames that are there. */
  skip(): void {
    for (let reads = 0; reads < MOST_READS_AT_ONCE; reads++) {
      if (native().read(this.#settings.descriptor, this.#buffer) < 0) return;
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#hasEnded = true;
  }

  #queue(bytes: Uint8Array): void {
    this.#waiting++;
    this.#later(() => {
      this.#waiting--;
      this.#sink.frameArrived(bytes, false);
    });
  }

  #later(action: () => void): void {
    const { simulator, id } = this.#sink.node;
    simulator.scheduleWithContext(id, 0, () => this.#isStopped || action());
  }
}
