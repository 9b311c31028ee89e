import { checkPositive } from "@packetloom/core";
import type { HistogramData } from "../result/result.js";

/** The most bins in use of a flow's histogram. */
export const MOST_BINS = 1_000_000;

/** Counts values in bins of one width, from zero. Only the bins in use take memory. */
export class Histogram {
  /** The width of a bin, in the unit of the values. */
  readonly binWidth: number = 0;
  #counts: Map<number, number> | undefined;
  // Neighbouring values mostly share a bin, so a run of them is counted before it goes into the map.
  #runIndex = 0;
  #runLength = 0;

  constructor(binWidth: number) {
    this.binWidth = checkPositive("a bin width", binWidth);
  }

  /** Counts a value, which is not negative, in the bin floor(value / binWidth). */
  add(value: number): void {
    const index = Math.floor(value / this.binWidth);
    if (index !== this.#runIndex) {
      this.#endRun();
      this.#runIndex = index;
    }
    this.#runLength++;
  }

  /** @internal Doubles the width of the bins if too many are in use. */
  limitBins(): void {
    if (this.#counts === undefined || this.#counts.size < MOST_BINS) return;
    this.#endRun();
    const merged = new Map<number, number>();
    for (const [index, count] of this.#counts)
      merged.set(Math.floor(index / 2), (merged.get(Math.floor(index / 2)) ?? 0) + count);
    this.#counts = merged;
    (this as { binWidth: number }).binWidth *= 2;
  }

  /** The counts so far. */
  snapshot(): HistogramData {
    // Most histograms of a short flow have one bin, and need no map.
    if (this.#counts === undefined)
      return {
        binWidth: this.binWidth,
        bins: this.#runLength > 0 ? [{ index: this.#runIndex, count: this.#runLength }] : [],
      };
    this.#endRun();
    const bins: { index: number; count: number }[] = [];
    for (const [index, count] of this.#counts) bins.push({ index, count });
    return { binWidth: this.binWidth, bins: bins.sort((a, b) => a.index - b.index) };
  }

  #endRun(): void {
    if (this.#runLength === 0) return;
    this.#counts ??= new Map();
    this.#counts.set(this.#runIndex, (this.#counts.get(this.#runIndex) ?? 0) + this.#runLength);
    this.#runLength = 0;
  }
}
