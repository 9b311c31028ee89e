import { checkNumber, OptionSet } from "@packetloom/core";
import type { AckSample, CongestionSignal, CongestionState } from "./congestion-control.js";
import { NewReno } from "./new-reno.js";

/** Options of {@link Westwood}. */
export interface WestwoodOptions {
  /** The weight of each round trip in the estimate of the bandwidth, from 0 to 1. Default 0.1. */
  readonly gain?: number | undefined;
}

const OPTIONS = new OptionSet<WestwoodOptions>("Westwood", { gain: "other" });

/** Westwood+ (Grieco and Mascolo, 2004): after a loss, the window is what the measured bandwidth carries with empty queues. */
export class Westwood extends NewReno {
  readonly #gain: number;
  /** In bytes per nanosecond. */
  #bandwidth = 0;
  #minRtt = Number.POSITIVE_INFINITY;
  #countedSince = -1;
  #deliveredThen = 0;

  constructor(options: WestwoodOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== Westwood);
    this.#gain = checkNumber("gain", options.gain ?? 0.1, 0, 1);
  }

  override observe({ now, delivered }: CongestionState, { rtt, isRoundStart }: AckSample): void {
    if (rtt > 0) this.#minRtt = Math.min(this.#minRtt, rtt);
    if (!isRoundStart || now === this.#countedSince) return;
    // One sample for each round trip, and not for each ACK, so that bunched ACKs do not inflate it.
    if (this.#countedSince >= 0) {
      const sample = (delivered - this.#deliveredThen) / (now - this.#countedSince);
      this.#bandwidth += (this.#bandwidth === 0 ? 1 : this.#gain) * (sample - this.#bandwidth);
    }
    this.#countedSince = now;
    this.#deliveredThen = delivered;
  }

  override reduce(state: CongestionState, signal: CongestionSignal): number {
    const half = super.reduce(state, signal);
    const fitting = this.#bandwidth * this.#minRtt;
    return fitting > 0 && Number.isFinite(fitting) ? fitting : half;
  }
}
