import { OptionSet, type TimeLike, toTime } from "@packetloom/core";
import { heldFor } from "../held-warnings.js";
import { ErrorModel } from "./error-model.js";

/** Options of an {@link OutageErrorModel}. */
export interface OutageErrorModelOptions {
  /** Spans of time since the simulation began, in any order. `stop` is outside its span; without it the span has no end. */
  readonly periods: readonly { readonly start: TimeLike; readonly stop?: TimeLike | undefined }[];
}

const PERIOD = new OptionSet<OutageErrorModelOptions["periods"][number]>("A period of OutageErrorModel", {
  start: "time",
  stop: "end",
});
const OPTIONS = new OptionSet<OutageErrorModelOptions>("OutageErrorModel", { periods: "other" });

/** Loses every packet that arrives in the given spans of time. Routing does not notice, as it would a link going down. */
export class OutageErrorModel extends ErrorModel {
  /** Latest start first, so that those which are over come off the end. */
  readonly #periods: { readonly start: number; readonly stop: number }[];

  constructor(input: OutageErrorModelOptions) {
    super();
    OPTIONS.check(input, heldFor(this), new.target !== OutageErrorModel);
    const { periods } = input;
    if (!Array.isArray(periods))
      throw new TypeError('periods must be a list, such as [{ start: "1s", stop: "2s" }]');
    this.#periods = periods.map((period, at) => {
      PERIOD.check(period, heldFor(this));
      const start = toTime(period.start);
      const stop = period.stop === undefined ? Number.POSITIVE_INFINITY : toTime(period.stop);
      if (stop < start) throw new RangeError(`periods[${at}]: stop is before start`);
      return { start, stop };
    });
    this.#periods.sort((a, b) => b.start - a.start);
  }

  protected override doCorrupt(): boolean {
    const { now } = this.simulator;
    for (let next = this.#periods.at(-1); next !== undefined; next = this.#periods.at(-1)) {
      if (now < next.stop) return now >= next.start;
      this.#periods.pop();
    }
    return false;
  }
}
