import { checkNumber, OptionSet } from "@packetloom/core";
import { type AckSample, CongestionControl, type CongestionState } from "./congestion-control.js";
import { growEachRound } from "./growth.js";

/** Options of {@link Scalable}. Each is a share of the window, from 0 to 1. */
export interface ScalableOptions {
  /** What it gains in each round trip. Default 0.01. */
  readonly increase?: number | undefined;
  /** What a loss costs. Default 0.125. */
  readonly decrease?: number | undefined;
}

/** Up to this many segments it behaves as Reno does. */
const LEGACY_WINDOW = 16;

const OPTIONS = new OptionSet<ScalableOptions>("Scalable", { increase: "other", decrease: "other" });

/** Scalable TCP (Kelly, 2003): it grows and shrinks by shares of its window, so a loss is made good in the same time at any rate. */
export class Scalable extends CongestionControl {
  readonly #increase: number;
  readonly #decrease: number;

  constructor(options: ScalableOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== Scalable);
    this.#increase = checkNumber("increase", options.increase ?? 0.01, 0, 1);
    this.#decrease = checkNumber("decrease", options.decrease ?? 0.125, 0, 1);
  }

  override grow(state: CongestionState, { ackedBytes }: AckSample): void {
    const acked = this.slowStart(state, ackedBytes);
    const window = state.cwnd / state.mss;
    growEachRound(state, acked, window <= LEGACY_WINDOW ? 1 : this.#increase * window);
  }

  override reduce({ cwnd, mss, flightSize }: CongestionState): number {
    return flightSize * (cwnd / mss <= LEGACY_WINDOW ? 1 / 2 : 1 - this.#decrease);
  }
}
