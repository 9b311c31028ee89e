import { nanoseconds, type Time } from "@packetloom/core";
import type { FlowStats } from "./result.js";

/** The figures that people quote about a flow. Each is null if the flow has too few packets for it. */
export interface FlowSummary {
  /** Lost packets over sent packets, from 0 to 1. */
  readonly lossRatio: number | null;
  /** Received IP bits per second, from the first packet sent to the last one received. */
  readonly throughput: number | null;
  /** In nanoseconds, rounded. */
  readonly meanDelay: Time | null;
  /** In nanoseconds, rounded. */
  readonly meanJitter: Time | null;
}

/** Works out a flow's ratios and means. */
export function summarizeFlow(flow: FlowStats): FlowSummary {
  const { txPackets, rxPackets, timeFirstTxPacket, timeLastRxPacket } = flow;
  const duration =
    timeFirstTxPacket === null || timeLastRxPacket === null ? 0 : timeLastRxPacket - timeFirstTxPacket;
  return {
    lossRatio: txPackets > 0 ? flow.lostPackets / txPackets : null,
    throughput: duration > 0 ? (flow.rxBytes * 8e9) / duration : null,
    meanDelay: rxPackets > 0 ? nanoseconds(Number(flow.delaySum) / rxPackets) : null,
    meanJitter: rxPackets > 1 ? nanoseconds(Number(flow.jitterSum) / (rxPackets - 1)) : null,
  };
}
