import { type Time, Timer } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import { type Mpdu, WINDOW } from "../frame.js";

/** The receiving side of a block ACK agreement (IEEE 802.11-2020 §10.25.6): what has arrived, and what waits behind a gap. */
export class ReorderBuffer {
  readonly #release: (mpdu: Mpdu) => void;
  readonly #patience: Time;
  readonly #timer: Timer;
  /** The last sequence number that arrived at each place of the window. */
  readonly #arrived = new Float64Array(WINDOW).fill(-1);
  readonly #held: (Mpdu | undefined)[] = Array(WINDOW).fill(undefined);
  #heldCount = 0;
  #next: number;
  #highest: number;

  /** @param patience How long a gap is waited for, in case the sender's request to pass over it is lost. */
  constructor({ simulator, id }: Node, first: number, patience: number, release: (mpdu: Mpdu) => void) {
    this.#next = first;
    this.#highest = first - 1;
    this.#release = release;
    this.#patience = patience as Time;
    this.#timer = new Timer(simulator, () => this.skipTo(this.#highest + 1), id);
  }

  /** Where the bitmap begins. */
  get firstSequence(): number {
    return Math.max(0, this.#highest - WINDOW + 1);
  }

  get bitmap(): Uint8Array {
    const { firstSequence } = this;
    const bitmap = new Uint8Array(WINDOW);
    for (let at = 0; at < WINDOW; at++) if (this.#has(firstSequence + at)) bitmap[at] = 1;
    return bitmap;
  }

  add(mpdu: Mpdu): void {
    const { sequence } = mpdu;
    if (this.#has(sequence)) return;
    this.#highest = Math.max(this.#highest, sequence);
    if (sequence >= this.#next + WINDOW) this.skipTo(sequence - WINDOW + 1);
    this.#arrived[sequence % WINDOW] = sequence;
    if (sequence < this.#next) {
      this.#release(mpdu);
      return;
    }
    this.#held[sequence % WINDOW] = mpdu;
    this.#heldCount++;
    this.skipTo(this.#next);
  }

  /** Stops waiting for anything before `sequence`, and releases what is then in order. */
  skipTo(sequence: number): void {
    const before = this.#next;
    while (this.#heldCount > 0) {
      const mpdu = this.#held[this.#next % WINDOW];
      if (mpdu === undefined && this.#next >= sequence) break;
      this.#held[this.#next++ % WINDOW] = undefined;
      if (mpdu === undefined) continue;
      this.#heldCount--;
      this.#release(mpdu);
    }
    this.#next = Math.max(this.#next, sequence);
    if (this.#heldCount === 0) this.#timer.cancel();
    else if (this.#next > before || !this.#timer.isPending) this.#timer.start(this.#patience);
  }

  #has(sequence: number): boolean {
    return this.#arrived[sequence % WINDOW] === sequence;
  }
}
