import { parseDataRate, parseTime } from "@packetloom/core";
import type { PeriodSpec } from "../scenario.js";

type Distribution = Exclude<PeriodSpec, string>;

/** The keys that say how a flow's datagrams are spaced. */
export interface Spacing {
  readonly size: number;
  readonly interval?: PeriodSpec | undefined;
  readonly rate?: string | undefined;
  readonly intervalDistribution?: Distribution | undefined;
}

function typicalOf(period: Distribution): string {
  if (period.distribution === "uniform")
    return `${Math.ceil((parseTime(period.min) + parseTime(period.max)) / 2)}ns`;
  return "mean" in period ? period.mean : "median" in period ? period.median : period.scale;
}

/** Gives every flow an `interval` that is a time, as released programs expect. Throws a RangeError about that key. */
export function resolveSpacing({
  size,
  interval,
  rate,
  intervalDistribution,
}: Spacing): Pick<Spacing, "intervalDistribution"> & { interval: string } {
  const [fixed, drawn] =
    typeof interval === "object" ? [undefined, interval] : [interval, intervalDistribution];
  const conflict = `the flow also has ${rate ? "a rate" : "an intervalDistribution"}; give only one of them`;
  if ((rate && drawn) || (typeof interval === "object" && intervalDistribution))
    throw new RangeError(conflict);
  if (rate && size === 0) throw new RangeError("is needed with a size of 0, since a rate counts payload");
  const derived = drawn
    ? typicalOf(drawn)
    : rate && `${Math.max(1, Math.round((size * 8e9) / parseDataRate(rate)))}ns`;
  const resolved = derived ?? fixed;
  if (resolved === undefined) throw new RangeError("is missing; give it, or a rate");
  // A resolved scenario has both, and must run again.
  if (fixed !== undefined && derived !== undefined && parseTime(fixed) !== parseTime(derived))
    throw new RangeError(conflict);
  return { interval: resolved, ...(drawn && { intervalDistribution: drawn }) };
}
