import type { Time } from "@packetloom/core";
import type { SavedFlow } from "./saved.js";

/** The figures that people quote about a flow. Each is null if the flow has too few packets for it, or if it is unknown. */
export interface FlowSummary {
  /** Lost packets over sent packets, from 0 to 1. */
  readonly lossRatio: number | null;
  /** Received IP bits per second, from the first packet sent to the last one received. */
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
  /** Jain's index of the flows' throughputs, from 1/n to 1. A flow that received nothing counts as zero. */
  readonly fairness: number | null;
}

type Field = (flow: SavedFlow) => number | bigint | null | undefined;

/** Null if any part is unknown. */
function sum(flows: readonly SavedFlow[], field: Field): number | null {
  let total = 0;
  for (const flow of flows) total += Number(field(flow) ?? Number.NaN);
  return Number.isNaN(total) ? null : total;
}

function ratio(amount: number | null, over: number | null, scale = 1): number | null {
  return amount !== null && over !== null && over > 0 ? (amount * scale) / over : null;
}

function meanTime(total: number | null, count: number | null): Time | null {
  const mean = ratio(total, count);
  return mean === null ? null : (Math.round(mean) as Time);
}

function highest(flows: readonly SavedFlow[], field: Field): number {
  return flows.reduce((most, flow) => Math.max(most, Number(field(flow) ?? most)), Number.NEGATIVE_INFINITY);
}

function summarize(flows: readonly SavedFlow[]): FlowSummary {
  const duration =
    highest(flows, (flow) => flow.timeLastRxPacket) +
    highest(flows, ({ timeFirstTxPacket: time }) => (time === null ? null : -time));
  return {
    lossRatio: ratio(
      sum(flows, (flow) => flow.lostPackets),
      sum(flows, (flow) => flow.txPackets),
    ),
    throughput: ratio(
      sum(flows, (flow) => flow.rxBytes),
      duration,
      8e9,
    ),
    goodput: ratio(
      sum(flows, (flow) => flow.details?.usefulBytes),
      duration,
      8e9,
    ),
    meanDelay: meanTime(
      sum(flows, (flow) => flow.delaySum),
      sum(flows, (flow) => flow.rxPackets),
    ),
    meanJitter: meanTime(
      sum(flows, (flow) => flow.jitterSum),
      sum(flows, (flow) => Math.max(0, flow.rxPackets - 1)),
    ),
  };
}

/** Works out a flow's ratios and means. */
export function summarizeFlow(flow: SavedFlow): FlowSummary {
  return summarize([flow]);
}

function fairnessOf(flows: readonly SavedFlow[]): number | null {
  let [total, squares] = [0, 0];
  for (const flow of flows) {
    const rate = flow.rxPackets === 0 ? 0 : summarizeFlow(flow).throughput;
    if (rate === null) return null;
    total += rate;
    squares += flows.length * rate ** 2;
  }
  return ratio(total ** 2, squares);
}

/** Works out the totals of some flows. To leave out ACKs, filter them with `carriesData` first. */
export function totalFlows(flows: readonly SavedFlow[]): FlowTotals {
  const completed = flows.filter((flow) => typeof flow.details?.completionTime === "number");
  const worst = highest(flows, (flow) => flow.details?.delay?.p99);
  return {
    txPackets: sum(flows, (flow) => flow.txPackets) as number,
    rxPackets: sum(flows, (flow) => flow.rxPackets) as number,
    lostPackets: sum(flows, (flow) => flow.lostPackets),
    ...summarize(flows),
    worstDelayP99: worst >= 0 ? (worst as Time) : null,
    meanCompletionTime: meanTime(
      sum(completed, (flow) => flow.details?.completionTime),
      completed.length,
    ),
    fairness: fairnessOf(flows),
  };
}
