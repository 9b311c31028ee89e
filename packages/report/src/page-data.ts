// What the page's script is given. Times are nanoseconds, and rates are bits per second.

/** How a number is shown: `time` is nanoseconds, `rate` bits per second, and `share` from 0 to 1. */
export type Unit = "time" | "rate" | "bytes" | "share" | "packets" | "number";

/** A named quantity, such as a column or an axis. One without a unit is text. */
export interface Measure {
  readonly title: string;
  readonly unit?: Unit | undefined;
}

/** Null is unknown. */
export type Cell = string | number | null;

export interface TableData {
  readonly title: string;
  readonly columns: readonly Measure[];
  readonly rows: readonly (readonly Cell[])[];
}

/** Values at even steps. */
export interface Track {
  readonly label: string;
  readonly first: number;
  readonly values: readonly (number | null)[];
}

export interface FlowCurves {
  readonly label: string;
  readonly first: number;
  readonly tracks: Readonly<
    Partial<Record<"throughput" | "delay" | "cwnd" | "lostPackets", Track["values"]>>
  >;
  /** Rising delays, and the share of packets at or below each. */
  readonly distribution: readonly (readonly [delay: number, share: number])[];
}

export interface TopologyData {
  readonly nodes: readonly { readonly name: string; readonly lost: number; readonly isMedium?: boolean }[];
  /** `use` is the mean of the busier direction. */
  readonly links: readonly {
    readonly source: number;
    readonly target: number;
    readonly label: string;
    readonly use: number | null;
  }[];
  readonly note: string;
}

export interface ResultData {
  readonly name: string;
  readonly about: string;
  readonly warnings: readonly string[];
  readonly totals: readonly (Measure & { readonly value: Cell })[];
  readonly topology: TopologyData | null;
  /** The first column is the flow's id. */
  readonly flows: TableData;
  /** By flow id. */
  readonly curves: Readonly<Record<number, FlowCurves>>;
  readonly chosenFlows: readonly number[];
  readonly interval: number | null;
  readonly linkUse: readonly Track[];
  readonly linkQueues: readonly Track[];
  readonly workloads: readonly { readonly table: TableData; readonly note: string }[];
  readonly losses: TableData;
  readonly pings: TableData | null;
  readonly radios: TableData | null;
  readonly hosts: TableData | null;
  readonly scenario: object | null;
}

/** A mean and its 95% confidence interval, which is null for a single run. */
export interface Estimate {
  readonly mean: number;
  readonly low: number | null;
  readonly high: number | null;
}

/** What the page of a sweep shows. */
export interface SweepPage {
  /** The page's heading. */
  readonly name: string;
  /** A sentence on how it was run. */
  readonly about: string;
  readonly warnings: readonly string[];
  readonly parameters: readonly string[];
  readonly metrics: readonly Measure[];
  /** The positions of those that are also drawn against the classes of sizes, if points have those. */
  readonly metricsBySize?: readonly number[] | undefined;
  /** One for each combination of values and each flow. `values` follows `parameters`, and `estimates` follows `metrics`. */
  readonly points: readonly {
    readonly values: readonly (string | number)[];
    readonly flow: string;
    /** If the flow stands for some of a workload's transfers, their class of sizes, and the bytes that they are above. */
    readonly sizeClass?:
      | { readonly workload: string; readonly label: string; readonly above: number }
      | undefined;
    readonly estimates: readonly (Estimate | null)[];
    /** For each metric, how many runs had it, and of how many. */
    readonly runs?: readonly (readonly [had: number, of: number] | null)[] | undefined;
  }[];
  readonly scenario: object | null;
}

export type PageData =
  | { readonly results: readonly ResultData[]; readonly comparison: TableData | null }
  | { readonly sweep: SweepPage };
