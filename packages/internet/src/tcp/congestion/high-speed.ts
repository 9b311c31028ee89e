import { type AckSample, CongestionControl, type CongestionState } from "./congestion-control.js";
import { growEachRound } from "./growth.js";

// §5 and §7. Windows are in segments.
const LOW_WINDOW = 38;
const HIGH_WINDOW = 83_000;
const HIGH_DECREASE = 0.1;

/** b(w). Past the high window, the formula would come to zero. */
function decreaseAt(window: number): number {
  const progress = Math.log(window / LOW_WINDOW) / Math.log(HIGH_WINDOW / LOW_WINDOW);
  return 0.5 + (HIGH_DECREASE - 0.5) * Math.max(0, Math.min(1, progress));
}

/** a(w), from the response function p(w) = 0.078 / w^1.2. */
function increaseAt(window: number): number {
  if (window <= LOW_WINDOW) return 1;
  const decrease = decreaseAt(window);
  return Math.max(1, (0.078 * window ** 0.8 * 2 * decrease) / (2 - decrease));
}

/** HighSpeed TCP (RFC 3649): above 38 segments, the larger the window, the faster it grows and the less a loss costs. */
export class HighSpeed extends CongestionControl {
  override grow(state: CongestionState, { ackedBytes }: AckSample): void {
    growEachRound(state, this.slowStart(state, ackedBytes), increaseAt(state.cwnd / state.mss));
  }

  override reduce({ flightSize, mss }: CongestionState): number {
    return flightSize * (1 - decreaseAt(flightSize / mss));
  }
}
