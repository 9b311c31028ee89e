import type { Simulator } from "@packetloom/core";
import { Framing, native } from "./native.js";

/** Frames that are due within this many nanoseconds are written together, as a network card would pass them up. */
const TOGETHER = 50_000;
/** Shorter frames are mostly requests and acknowledgments, which have nothing to join. In bytes. */
const SHORTEST_HELD = 500;
const MOST_FRAMES = 128;
const MOST_BYTES = 256 * 1024;

/** Where an outbox's frames go. */
export interface OutboxSettings {
  readonly descriptor: number;
  readonly framing: Framing;
  /** The longest frame, in bytes. */
  readonly frameSize: number;
  /** Told of frames that were held, and that the kernel then refused with a negative errno. */
  readonly onLateFailure: (failure: number, frames: number) => void;
}

/** A simulation's outboxes that hold frames. */
class Holders {
  readonly all = new Set<Outbox>();
}

function waitUntil(time: number): void {
  while (native().now() < time);
}

/** Writes each frame when it is due, and never before. With offloads, it holds those that are due together, so that the kernel is crossed once for all. */
export class Outbox {
  readonly #settings: OutboxSettings;
  readonly #holders: Set<Outbox>;
  readonly #bytes: Uint8Array;
  readonly #lengths = new Uint32Array(MOST_FRAMES);
  readonly #lengthBytes = new Uint8Array(this.#lengths.buffer);
  #count = 0;
  #used = 0;
  #firstDue = 0;
  #lastDue = 0;
  /** After a failure nothing is held until a write succeeds, so that each further loss is known as it happens. */
  #isFailing = false;

  constructor(simulator: Simulator, settings: OutboxSettings) {
    this.#settings = settings;
    this.#holders = simulator.shared(Holders).all;
    this.#bytes = new Uint8Array(settings.frameSize + (settings.framing === Framing.bare ? 0 : MOST_BYTES));
  }

  /** The place for the next frame, which is due at `due` on the monotonic clock. Fill it, and call {@link send}. */
  reserve(length: number, due: number): Uint8Array {
    if (this.#count > 0 && (length < SHORTEST_HELD || this.#isApart(due))) this.flush();
    return this.#bytes.subarray(this.#used, this.#used + length);
  }

  /** Returns a negative errno if the frame was refused, and else 0. */
  send(length: number, due: number): number {
    const { descriptor, framing } = this.#settings;
    if (this.#count === 0) this.#firstDue = due;
    if (framing !== Framing.bare && length >= SHORTEST_HELD && due > 0 && !this.#isFailing) {
      if (this.#count === 0) this.#holders.add(this);
      this.#lengths[this.#count++] = length;
      this.#used += length;
      this.#lastDue = due;
      if (this.#count === MOST_FRAMES || this.#used > MOST_BYTES) this.flush();
      return 0;
    }
    this.flush();
    this.#waitFor(due);
    if (framing === Framing.bare) {
      const written = native().write(descriptor, this.#bytes, length);
      return written === length ? 0 : Math.min(written, -1);
    }
    this.#lengths[0] = length;
    return this.#write(1)?.[0] ?? 0;
  }

  /** Writes what it holds, once the last of that is due. */
  flush(): void {
    const count = this.#count;
    if (count === 0) return;
    this.#holders.delete(this);
    this.#waitFor(this.#lastDue);
    this.#count = 0;
    this.#used = 0;
    const failed = this.#write(count);
    if (failed) this.#settings.onLateFailure(...failed);
  }

  #write(count: number): [failure: number, frames: number] | undefined {
    const failed = native().writeJoined(this.#settings.descriptor, this.#bytes, this.#lengthBytes, count);
    this.#isFailing = failed !== undefined;
    return failed;
  }

  /** Whether waiting for a frame that is due then would make the first one late. One that is overdue needs no wait. */
  #isApart(due: number): boolean {
    return due - this.#firstDue > TOGETHER && due > native().now();
  }

  #waitFor(due: number): void {
    if (due === 0) return;
    for (const other of this.#holders) if (other.#isApart(due)) other.flush();
    waitUntil(due);
  }
}
