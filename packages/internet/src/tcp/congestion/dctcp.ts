import { checkNumber } from "@packetloom/core";
import type { AckSample, CongestionSignal, CongestionState } from "./congestion-control.js";
import { NewReno } from "./new-reno.js";

/** DCTCP (RFC 8257): reduces the window in proportion to the share of bytes that were marked. Both ends must use it. */
export class Dctcp extends NewReno {
  readonly #gain: number;
  #alpha = 1;
  #ackedBytes = 0;
  #markedBytes = 0;

  /** @param options `gain` is the weight of each round trip in {@link alpha}. Default 1/16. */
  constructor({ gain = 1 / 16 }: { readonly gain?: number | undefined } = {}) {
    super();
    this.#gain = checkNumber("gain", gain, 0, 1);
  }

  /** The running share of marked bytes, from 0 to 1. */
  get alpha(): number {
    return this.#alpha;
  }

  override get countsMarks(): boolean {
    return true;
  }

  override observe(_state: CongestionState, { ackedBytes, isMarked, isRoundStart }: AckSample): void {
    this.#ackedBytes += ackedBytes;
    if (isMarked) this.#markedBytes += ackedBytes;
    if (!isRoundStart || this.#ackedBytes === 0) return;
    this.#alpha += this.#gain * (this.#markedBytes / this.#ackedBytes - this.#alpha);
    this.#ackedBytes = 0;
    this.#markedBytes = 0;
  }

  override reduce(state: CongestionState, signal: CongestionSignal): number {
    // §3.5: a loss counts as it does in Reno.
    return signal === "ecn" ? state.cwnd * (1 - this.#alpha / 2) : super.reduce(state, signal);
  }
}
