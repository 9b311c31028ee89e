import type { LagStats, RandomSettings, Time, Warning } from "@packetloom/core";
import type { TcpStats } from "@packetloom/internet";
import type { DropReason } from "@packetloom/network";
import type { FlowDetails, FlowSeries, LinkSeries } from "./details.js";
import type { HostStats, NodeTrack, RadioStats, RoutingStats } from "./network.js";
import type { WorkloadResult } from "./workloads.js";

/** A histogram's bins that are in use, by rising index. Bin i starts at i × binWidth. */
export interface HistogramData {
  /** In seconds, or in bytes for packet sizes. */
  readonly binWidth: number;
  readonly bins: readonly { readonly index: number; readonly count: number }[];
}

/** Why a packet counts as lost: it was dropped, or has not been seen for `maxPerHopDelay`. */
export type LossReason = DropReason | "presumed-lost";

/** The packets of one flow that were lost for one reason in one place. */
export interface Loss {
  readonly reason: LossReason;
  /** The reason's number in the XML. Up to 11 these are ns-3's. */
  readonly reasonCode: number;
  /** The index of the probe that saw the drop, or that saw the packets last. */
  readonly probe: number;
  /** The name of that probe's node. */
  readonly node: string;
  readonly packets: number;
  readonly bytes: number;
}

/** Lost packets and their bytes, by reason code. Reasons that did not occur are absent. */
export interface DropCounts {
  readonly packetsDropped: Readonly<Record<number, number>>;
  readonly bytesDropped: Readonly<Record<number, number>>;
}

/** What a classifier says about one of its flows. */
export interface FlowDescription {
  /** What sets the flow apart. For IP: sourceAddress, destinationAddress, protocol, sourcePort and destinationPort. */
  readonly key: Readonly<Record<string, string | number>>;
  /** The name of the node that it comes from; null if that is outside the simulation. By default the one where it was first seen. */
  readonly from?: string | null | undefined;
  /** The name of the node that the flow is meant for, if the classifier knows it. */
  readonly to?: string | undefined;
  /** How many packets had each DSCP value, including those sent while the monitor was off. */
  readonly dscp?: readonly { readonly value: number; readonly packets: number }[] | undefined;
}

/** What TCP did for one flow. The counts are for the time in which the monitor was on. */
export type FlowTcpStats = Pick<TcpStats, "retransmissions" | "timeouts" | "outcome" | "isUnanswered">;

/**
 * One flow's statistics. Times are in nanoseconds, and null if there was no such packet. Bytes include
 * the IP header, but not the link's. Always, txPackets = rxPackets + lostPackets + inFlightPackets.
 */
export interface FlowStats extends DropCounts {
  /** Counts from 1, in order of first packet. */
  readonly flowId: number;
  /** The name of its classifier, such as `Ipv4FlowClassifier`. */
  readonly classifier: string;
  /** See {@link FlowDescription.key}. */
  readonly key: FlowDescription["key"];
  /** The name of the node that it comes from; null if that is outside the simulation. */
  readonly from: string | null;
  /** The name of the node that it is meant for, if known. */
  readonly to: string | null;
  /** See {@link FlowDescription.dscp}. */
  readonly dscp: NonNullable<FlowDescription["dscp"]>;
  readonly timeFirstTxPacket: Time | null;
  readonly timeFirstRxPacket: Time | null;
  readonly timeLastTxPacket: Time | null;
  readonly timeLastRxPacket: Time | null;
  /** The delays of all received packets. */
  readonly delaySum: bigint;
  /** The sum of |delay − previous delay| (RFC 3393), from the second received packet on. */
  readonly jitterSum: bigint;
  readonly lastDelay: Time | null;
  readonly maxDelay: Time | null;
  readonly minDelay: Time | null;
  readonly txBytes: number;
  readonly rxBytes: number;
  readonly txPackets: number;
  readonly rxPackets: number;
  /** Dropped, or presumed lost. {@link losses} accounts for every one. */
  readonly lostPackets: number;
  /** Sent, and neither received nor lost yet. */
  readonly inFlightPackets: number;
  /** Further copies of received packets that arrived too. No other count has them. A file from ns-3 or from an earlier version lacks this. */
  readonly duplicatePackets?: number | undefined;
  /** How often the received packets were forwarded. */
  readonly timesForwarded: number;
  /** Where and why packets were lost, by probe and then by reason code. */
  readonly losses: readonly Loss[];
  readonly delayHistogram: HistogramData;
  readonly jitterHistogram: HistogramData;
  /** The sizes of received packets. */
  readonly packetSizeHistogram: HistogramData;
  /** The gaps between receipts that were longer than `flowInterruptionsMinTime`. */
  readonly flowInterruptionsHistogram: HistogramData;
  /** Absent if the monitor's `details` are off. */
  readonly details?: FlowDetails | undefined;
  /** Absent unless its sender is a simulated TCP. */
  readonly tcp?: FlowTcpStats | undefined;
  /** Absent unless the monitor has an `interval`. */
  readonly series?: FlowSeries | undefined;
}

/** What one probe saw of one flow. */
export interface ProbeFlowStats extends DropCounts {
  readonly flowId: number;
  /** Packets sent, forwarded or delivered here. */
  readonly packets: number;
  readonly bytes: number;
  /** Their delays since they were sent, in nanoseconds. */
  readonly delayFromFirstProbeSum: bigint;
}

/** What one probe saw. */
export interface ProbeStats {
  /** Node n has 2n for IPv4 and 2n + 1 for IPv6. Other probes come after those of all nodes. */
  readonly index: number;
  /** The name of its node. */
  readonly node: string;
  /** By flow id. */
  readonly flows: readonly ProbeFlowStats[];
}

/** What a scenario's ping found. Times are in nanoseconds, and null if nothing came back. */
export interface PingResult {
  readonly from: string;
  readonly to: string;
  readonly sent: number;
  readonly received: number;
  /** ICMP errors about its requests. */
  readonly errors: number;
  readonly minRtt: Time | null;
  readonly meanRtt: Time | null;
  readonly maxRtt: Time | null;
}

/** All that a monitor knew at one moment, as plain data, with the seed that gave it. */
export interface FlowMonitorResult extends RandomSettings {
  /** The simulated time at which it was taken, in nanoseconds. */
  readonly time: Time;
  /** True if the run was interrupted before its end. */
  readonly partial: boolean;
  /** What may make the figures mislead. A file from ns-3, or from before warnings were kept, may lack the list. */
  readonly warnings?: readonly Warning[] | undefined;
  /** How far a real-time run was behind the wall clock. */
  readonly lag?: LagStats | undefined;
  /** The scenario that was run, with defaults filled in, if there was one. */
  readonly scenario?: object | undefined;
  /** By flow id. */
  readonly flows: readonly FlowStats[];
  /** By index. */
  readonly probes: readonly ProbeStats[];
  /** The interval of the time series, in nanoseconds, if there are any. */
  readonly interval?: Time | undefined;
  /** The time series of each watched node's devices. */
  readonly links?: readonly LinkSeries[] | undefined;
  /** The watched nodes' radios, if they have any. */
  readonly radios?: readonly RadioStats[] | undefined;
  /** The watched nodes' devices that lead to real hosts, if they have any. */
  readonly hosts?: readonly HostStats[] | undefined;
  /** Absent unless a routing protocol has sent a message. */
  readonly routing?: RoutingStats | undefined;
  /** The watched nodes that have a position, if any do. */
  readonly positions?: readonly NodeTrack[] | undefined;
  /** The scenario's pings, if it had any. */
  readonly pings?: readonly PingResult[] | undefined;
  /** The scenario's workloads, if it had any. A program adds each one's `getStats()` itself. */
  readonly workloads?: readonly WorkloadResult[] | undefined;
}
