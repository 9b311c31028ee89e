import { checkPositive } from "@packetloom/core";
import type { HistogramData } from "../result/result.js";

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

  /** The counts so far. */
  snapshot(): HistogramData {
    const counts = new Map(this.#counts);
    if (this.#runLength > 0) counts.set(this.#runIndex, (counts.get(this.#runIndex) ?? 0) + this.#runLength);
    const bins = Array.from(counts, ([index, count]) => ({ index, count }));
    return { binWidth: this.binWidth, bins: bins.sort((a, b) => a.index - b.index) };
  }

  #endRun(): void {
    if (this.#runLength === 0) return;
    this.#counts ??= new Map();
    this.#counts.set(this.#runIndex, (this.#counts.get(this.#runIndex) ?? 0) + this.#runLength);
    this.#runLength = 0;
  }
}
