import { checkPositive, OptionSet, type TimeLike, toTime } from "@packetloom/core";
import { type AckSample, CongestionControl, type CongestionState } from "./congestion-control.js";
import { growEachRound } from "./growth.js";

/** Options of {@link Hybla}. */
export interface HyblaOptions {
  /** The round trip of the Reno flow whose rate it matches. Default 25 ms. */
  readonly referenceRtt?: TimeLike | undefined;
}

const OPTIONS = new OptionSet<HyblaOptions>("Hybla", { referenceRtt: "time" });

/** The largest window that TCP can advertise, in bytes. On a long path, slow start would pass all bounds. */
const LARGEST_WINDOW = 2 ** 30;

/** Hybla (Caini and Firrincieli, 2004): on a long path, its rate rises as fast as Reno's would on a short one. */
export class Hybla extends CongestionControl {
  readonly #referenceRtt: number;
  #minRtt = Number.POSITIVE_INFINITY;
  #mostInFlight = 0;

  constructor(options: HyblaOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== Hybla);
    this.#referenceRtt = checkPositive("referenceRtt", toTime(options.referenceRtt ?? "25ms"));
  }

  override start(state: CongestionState): void {
    if (state.smoothedRtt > 0) this.#minRtt = state.smoothedRtt;
    state.cwnd *= this.#rho;
  }

  override observe(_state: CongestionState, { rtt, priorInFlight }: AckSample): void {
    this.#mostInFlight = Math.max(this.#mostInFlight, priorInFlight);
    if (rtt > 0) this.#minRtt = Math.min(this.#minRtt, rtt);
  }

  override grow(state: CongestionState, { ackedBytes }: AckSample): void {
    if (state.cwnd >= state.ssthresh) growEachRound(state, ackedBytes, this.#rho ** 2);
    else
      state.cwnd = Math.min(state.cwnd + (2 ** this.#rho - 1) * ackedBytes, state.ssthresh, LARGEST_WINDOW);
  }

  override reduce({ flightSize, bytesInFlight }: CongestionState): number {
    // Slow start can take the window far past all that was ever sent, and half of that would be no reduction.
    return Math.min(flightSize, Math.max(this.#mostInFlight, bytesInFlight)) / 2;
  }

  /** The round trip over the reference's. A shorter path is not slowed down. */
  get #rho(): number {
    return Number.isFinite(this.#minRtt) ? Math.max(1, this.#minRtt / this.#referenceRtt) : 1;
  }
}
