import type { HostStats, RadioStats } from "../result/network.js";
import type { SavedFlow, SavedResult } from "../result/saved.js";

/** What a result holds about the network as a whole. */
export type NetworkStats = Pick<SavedResult, "radios" | "routing" | "workloads"> &
  Partial<Pick<SavedResult, "time">>;

/** What a metric's values are: `time` is nanoseconds, `rate` bits per second, and `share` from 0 to 1. */
export type MetricUnit = "time" | "rate" | "bytes" | "share" | "packets" | "number";

/** One statistic of a flow, of several flows taken as one, or of both. Null stands for unknown. */
export interface Metric {
  /** What CSV calls it. */
  readonly name: string;
  /** What a column for people calls it. */
  readonly title: string;
  /** Undefined for text. */
  readonly unit: MetricUnit | undefined;
  /**
   * Which of the terminal's tables has it. That of `unaccounted` joins the main one if a file leaves packets
   * unaccounted for, and `more` is in no table there.
   */
  readonly group:
    | "main"
    | "unaccounted"
    | "details"
    | "tcp"
    | "routing"
    | "radio"
    | "host"
    | "transfers"
    | "more";
  /** Reads it from one flow. Absent if only several flows can have it. */
  readonly read?: ((flow: SavedFlow) => number | string | null) | undefined;
  /** Reads it from one radio, if it is a radio's. */
  readonly readRadio?: ((radio: RadioStats) => number) | undefined;
  /** Reads it from one host's device, if it is such a device's. */
  readonly readHost?: ((host: HostStats) => number | null) | undefined;
  /** Absent if it cannot be added up. */
  readonly total?: MetricTotal | undefined;
}

/** How a {@link Metric} is added up over flows, for totals and sweeps. */
export interface MetricTotal {
  /** What a sweep calls it. */
  readonly name: string;
  readonly title: string;
  /** Those of routing, radios and transfers are null without the `network`, and mean something only with all of its flows. */
  readonly of: (flows: readonly SavedFlow[], network?: NetworkStats) => number | null;
  /** The name of another total that it can never exceed. */
  readonly atMost?: string | undefined;
  /** Why flows may lack it, as words that follow "in the others". */
  readonly whyMissing?: string | undefined;
}
