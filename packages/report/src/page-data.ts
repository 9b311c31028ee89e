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

export interface NodeData {
  readonly name: string;
  readonly lost: number;
  readonly isMedium?: boolean;
  /** Where it is on the Earth. */
  readonly degrees?: readonly [longitude: number, latitude: number];
  /** Where it was over time, in metres, with straight lines between the points. */
  readonly track?: readonly (readonly [time: number, x: number, y: number])[];
}

/** How a figure is spread over flows or transfers. */
export interface Spread {
  readonly of: "Flows" | "Transfers";
  /** Rising values, and the share that is at or below each. */
  readonly steps: readonly (readonly [value: number, share: number])[];
  readonly count: number;
  /** How many of those have no value yet. */
  readonly unfinished: number;
}

export interface Overview {
  readonly tracks: Readonly<
    Partial<Record<"throughput" | "lostPackets" | "activeFlows" | "openTransfers", Omit<Track, "label">>>
  >;
  readonly spreads: Readonly<
    Record<"throughput" | "meanDelay" | "completionTime" | "slowdown", Spread | undefined>
  >;
}

/** The flows of one result, or the matched flows of two. */
export interface FlowList {
  /** Each has a row for each entry, and some of the columns. */
  readonly views: readonly TableData[];
  /** A flow's id in each result. It is folded away if it only acknowledges, or is ICMP or a routing protocol's. */
  readonly entries: readonly { readonly ids: readonly (number | null)[]; readonly isFolded: boolean }[];
  /** The positions of those that are charted at first. */
  readonly chosen: readonly number[];
}

export interface TopologyData {
  readonly nodes: readonly NodeData[];
  /** `use` is the mean of the busier direction, while there was traffic. */
  readonly links: readonly {
    readonly source: number;
    readonly target: number;
    readonly label: string;
    readonly use: number | null;
  }[];
  /** How many links the network has, if these are not all. */
  readonly allLinks: number | null;
}

export interface ResultData {
  readonly name: string;
  readonly about: string;
  readonly warnings: readonly string[];
  readonly totals: readonly (Measure & { readonly value: Cell })[];
  readonly topology: TopologyData | null;
  /** When the run ended. */
  readonly end: number | null;
  /** From when to when there was traffic. */
  readonly span: readonly [start: number, end: number] | null;
  readonly overview: Overview;
  /** Whether there are too many flows or transfers to look at each. */
  readonly isCrowded: boolean;
  readonly hasFlows: boolean;
  /** By flow id. */
  readonly curves: Readonly<Record<number, FlowCurves>>;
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
  /** The command that repeats it, on the scenario saved as `scenario.json`. */
  readonly command?: string | undefined;
}

export interface ResultsPage {
  /** One, or two that are compared. */
  readonly results: readonly ResultData[];
  readonly flows: FlowList;
  /** Between the scenarios of two; null if that is not known. */
  readonly differences: TableData | null;
}

export type PageData = ResultsPage | { readonly sweep: SweepPage };
