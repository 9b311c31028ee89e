import type { Time } from "@packetloom/core";
import { METRICS } from "../metrics/metrics.js";
import type { SavedFlow } from "./saved.js";

/** The figures that people quote about a flow. Each is null if the flow has too few packets for it, or if it is unknown. */
export interface FlowSummary {
  /** Lost packets over sent packets, from 0 to 1. */
  readonly lossRatio: number | null;
  /** Received IP bits per second, from the first packet sent to the last one received; 0 if none was. */
  readonly throughput: number | null;
  /** Useful bits per second, over the same time. */
  readonly goodput: number | null;
  /** In nanoseconds, rounded. */
  readonly meanDelay: Time | null;
  /** In nanoseconds, rounded. */
  readonly meanJitter: Time | null;
}

/** The figures of several flows taken as one. */
export interface FlowTotals extends FlowSummary {
  readonly txPackets: number;
  readonly rxPackets: number;
  readonly lostPackets: number | null;
  /** The highest of the flows' 99th percentiles of delay, in nanoseconds. */
  readonly worstDelayP99: Time | null;
  /** The mean over the flows that have completed, in nanoseconds. */
  readonly meanCompletionTime: Time | null;
  /** Jain's index of the flows' throughputs, from 1/n to 1. A flow that received nothing counts as zero, and one with no duration is left out. */
  readonly fairness: number | null;
}

const SUMMARY: readonly (keyof FlowSummary)[] = [
  "lossRatio",
  "throughput",
  "goodput",
  "meanDelay",
  "meanJitter",
];
const TOTALS: readonly (keyof FlowTotals)[] = [
  "txPackets",
  "rxPackets",
  "lostPackets",
  ...SUMMARY,
  "worstDelayP99",
  "meanCompletionTime",
  "fairness",
];
const BY_NAME = new Map(METRICS.map(({ total }) => [total?.name, total]));

function figures<Figures>(names: readonly (keyof Figures & string)[], flows: readonly SavedFlow[]): Figures {
  return Object.fromEntries(names.map((name) => [name, BY_NAME.get(name)?.of(flows)])) as Figures;
}

/** Works out a flow's ratios and means. `METRICS` has more. */
export function summarizeFlow(flow: SavedFlow): FlowSummary {
  return figures<FlowSummary>(SUMMARY, [flow]);
}

/** Works out the totals of some flows; `totalMetrics` gives more. To leave out ACKs, filter them with `carriesData` first. */
export function totalFlows(flows: readonly SavedFlow[]): FlowTotals {
  return figures<FlowTotals>(TOTALS, flows);
}
