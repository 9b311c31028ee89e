import type {
  FlowMonitorResult,
  FlowStats,
  HistogramData,
  Loss,
  ProbeFlowStats,
  ProbeStats,
} from "./result.js";

/** `Whole`, where the fields `Keys` may be null for unknown. */
export type WithUnknown<Whole, Keys extends keyof Whole> = Omit<Whole, Keys> & {
  readonly [Key in Keys]: Whole[Key] | null;
};

/** A histogram from a file. ns-3 does not write the width of one that is empty. */
export type SavedHistogram = WithUnknown<HistogramData, "binWidth">;

/** A loss from a file. ns-3 does not write the names of nodes, nor anything but the count of the packets that vanished. */
export type SavedLoss = WithUnknown<Loss, "probe" | "node" | "bytes">;

/** The names of a flow's histograms. */
export type HistogramName =
  "delayHistogram" | "jitterHistogram" | "packetSizeHistogram" | "flowInterruptionsHistogram";

/** A flow from a file. Null stands for what the file does not hold. */
export type SavedFlow = WithUnknown<
  Omit<FlowStats, "losses" | HistogramName>,
  | "classifier"
  | "delaySum"
  | "jitterSum"
  | "txBytes"
  | "rxBytes"
  | "lostPackets"
  | "inFlightPackets"
  | "timesForwarded"
> & { readonly losses: readonly SavedLoss[] } & { readonly [Name in HistogramName]: SavedHistogram | null };

/** A probe from a file. */
export type SavedProbe = WithUnknown<Omit<ProbeStats, "flows">, "node"> & {
  readonly flows: readonly ProbeFlowStats[];
};

/** A result that may lack parts, as ns-3's files do. Every {@link FlowMonitorResult} is one, and every output takes one. */
export type SavedResult = WithUnknown<
  Omit<FlowMonitorResult, "flows" | "probes">,
  "seed" | "run" | "rng" | "time"
> & {
  readonly flows: readonly SavedFlow[];
  readonly probes: readonly SavedProbe[] | null;
};
