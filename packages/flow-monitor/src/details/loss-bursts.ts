import type { FlowDetails } from "../result/details.js";
import { RangeSet } from "../statistics/range-set.js";

const FEWEST_WORTH_FOLDING = 2048;

function tally(counts: Map<number, number>, lengths: readonly number[]): Map<number, number> {
  for (const length of lengths) counts.set(length, (counts.get(length) ?? 0) + 1);
  return counts;
}

/** Finds the runs of lost packets, by their numbers in order of sending. Old runs are folded into counts, which bounds the memory. */
export class LossBursts {
  readonly #open = new RangeSet();
  readonly #folded = new Map<number, number>();
  #foldAt = FEWEST_WORTH_FOLDING;
  /** A packet that is only presumed lost may yet arrive, and split its run. */
  #firstPresumed = Number.POSITIVE_INFINITY;

  get needsFolding(): boolean {
    return this.#open.rangeCount >= this.#foldAt;
  }

  lose(number: number, isPresumed: boolean): void {
    this.#open.add(number, number + 1);
    if (isPresumed) this.#firstPresumed = Math.min(this.#firstPresumed, number);
  }

  /** For a packet that was counted as lost, and has turned up. */
  undoLoss(number: number): void {
    this.#open.delete(number);
  }

  /** @param firstInFlight No run from this packet on is final. */
  fold(firstInFlight: number): void {
    tally(
      this.#folded,
      this.#open.takeBelow(Math.min(firstInFlight, this.#firstPresumed), this.#foldAt >> 1),
    );
    this.#foldAt = Math.max(FEWEST_WORTH_FOLDING, 2 * this.#open.rangeCount);
  }

  snapshot(): FlowDetails["lossBursts"] {
    const counts = tally(new Map(this.#folded), this.#open.lengths());
    return Array.from(counts, ([length, count]) => ({ length, count })).sort((a, b) => a.length - b.length);
  }
}
