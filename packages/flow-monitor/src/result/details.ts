import type { Time } from "@packetloom/core";

/** The least time that 50%, 95%, 99% and 99.9% of the values are at or below, in nanoseconds and within 1%. */
export interface Percentiles {
  readonly p50: Time;
  readonly p95: Time;
  readonly p99: Time;
  readonly p999: Time;
}

/** The statistics of a flow that ns-3 does not have. */
export interface FlowDetails {
  /** Null if nothing was received. */
  readonly delay: Percentiles | null;
  /** Null if fewer than two packets were received. */
  readonly jitter: Percentiles | null;
  /** The received bytes of payload, each counted once; null if the payload could not be told from the headers. */
  readonly usefulBytes: number | null;
  /** Nanoseconds from the first packet sent to the last useful byte received; null while the flow is unfinished. */
  readonly completionTime: Time | null;
  /** The nanoseconds that it would have taken with the network to itself. Only a scenario's finished `tcp` flows have it, in a whole run with time series. */
  readonly idleTime?: Time | undefined;
  /** The packets that arrived after one that was sent later (RFC 4737). */
  readonly reorderedPackets: number;
  /** How many runs of lost packets there were of each length, by rising length. */
  readonly lossBursts: readonly { readonly length: number; readonly count: number }[];
}

/** One flow over time. The lists of intervals have one length, and interval i begins at (first + i) × the result's `interval`. */
export interface FlowSeries {
  /** The first interval in which anything happened. */
  readonly first: number;
  /** Received IP bits per second. */
  readonly throughput: readonly number[];
  /** The mean delay of the packets received, in nanoseconds; null if there were none. */
  readonly delay: readonly (number | null)[];
  /** How many of the packets sent in the interval were lost. */
  readonly lostPackets: readonly number[];
  /** The congestion window at the last segment sent, in bytes; null if there was none. */
  readonly cwnd: readonly (number | null)[];
  /** The delay's percentiles 0 to 100 over the whole flow, in nanoseconds; empty without details or received packets. */
  readonly delayDistribution: readonly number[];
}

/** What one device sent over time. Intervals are as in {@link FlowSeries}. */
export interface LinkSeries {
  /** The name of its node. */
  readonly node: string;
  /** Its index on that node. */
  readonly device: number;
  /** The names of the other nodes on its link. */
  readonly peers: readonly string[];
  readonly first: number;
  /** The share of each interval in which it was sending, from 0 to 1. */
  readonly use: readonly number[];
  /** The packets that waited in its queue and queue disc, averaged over time. */
  readonly queue: readonly number[];
}
