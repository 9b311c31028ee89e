import { formatTime, type Time, type TimeLike, toTime } from "../units/time.js";
import type { WarningLog } from "../warnings.js";

/** How a real-time run deals with falling behind the wall clock. */
export interface RealtimeOptions {
  /** The run fails with a {@link LagError} if an event is later than this. By default it does its best to catch up. */
  readonly hardLimit?: TimeLike | undefined;
  /** An event that is later than this calls `onLag`. Default 50 ms. */
  readonly tolerance?: TimeLike | undefined;
  /** Called the first time, and again whenever the lag has doubled. By default it warns through `console.warn`. */
  readonly onLag?: ((lag: Time, message: string) => void) | undefined;
}

/** How late a simulation's real-time runs have been, in nanoseconds, measured at each batch of events. */
export interface LagStats {
  readonly mean: Time;
  readonly max: Time;
}

/** A real-time run fell behind by more than its hard limit. The simulation stays whole. */
export class LagError extends Error {
  override readonly name = "LagError";
}

/** Keeps the statistics of lag, over all runs. */
export class LagMeter {
  #sum = 0;
  #count = 0;
  #max = 0;
  readonly #log: WarningLog;

  constructor(log: WarningLog) {
    this.#log = log;
  }

  get stats(): LagStats | undefined {
    return this.#count === 0
      ? undefined
      : { mean: Math.round(this.#sum / this.#count) as Time, max: this.#max as Time };
  }

  /** Returns the function that takes one run's measurements. */
  watch({ hardLimit, tolerance = "50ms", onLag }: RealtimeOptions): (lag: Time, now: Time) => void {
    const limit = hardLimit === undefined ? Number.POSITIVE_INFINITY : toTime(hardLimit);
    let warnAbove: number = toTime(tolerance);
    return (lag: Time, now: Time): void => {
      this.#sum += lag;
      this.#count++;
      if (lag > this.#max) this.#max = lag;
      if (lag <= warnAbove && lag <= limit) return;
      const event = `at ${formatTime(now)} the simulation was ${formatTime(lag)} behind the wall clock`;
      if (lag > limit) throw new LagError(`${event}, past the hard limit of ${formatTime(limit as Time)}`);
      warnAbove = 2 * lag;
      const message = `${event}, so real hosts see more delay than it models; lower the traffic, or free a core`;
      this.#log.keep("lag", message, 0);
      if (onLag) onLag(lag, message);
      else console.warn(message);
    };
  }
}
