import {
  checkInteger,
  checkPositive,
  OptionSet,
  type Time,
  type TimeLike,
  toSeconds,
  toTime,
} from "@packetloom/core";

/** The attributes of a flow monitor. The defaults are ns-3's. */
export interface FlowMonitorOptions {
  /** A packet that no probe has seen for this long is presumed lost. Default 10 s. */
  readonly maxPerHopDelay?: TimeLike | undefined;
  /** Packets sent before this time, since the simulation began, are not tracked. Default 0. */
  readonly startTime?: TimeLike | undefined;
  /** Default 1 ms. */
  readonly delayBinWidth?: TimeLike | undefined;
  /** Default 1 ms. */
  readonly jitterBinWidth?: TimeLike | undefined;
  /** In bytes. Default 20. */
  readonly packetSizeBinWidth?: number | undefined;
  /** Default 250 ms. */
  readonly flowInterruptionsBinWidth?: TimeLike | undefined;
  /** A longer gap between two receipts is an interruption. Default 500 ms. */
  readonly flowInterruptionsMinTime?: TimeLike | undefined;
  /** Whether flows have `details`: percentiles, goodput and more. Default true. */
  readonly details?: boolean | undefined;
  /** Records time series of flows and links at this interval. By default there are none. */
  readonly interval?: TimeLike | undefined;
  /**
   * Records time series that fit the traffic: intervals are merged as the run goes, so that at most this many
   * reach from the first packet to the last, and fewer where packets are sparse. From 10 to 100,000. `interval` is then the shortest, by default 1 µs.
   */
  readonly mostIntervals?: number | undefined;
  /** Whether ICMP messages form flows. Default false. */
  readonly icmp?: boolean | undefined;
  /** Whether broadcasts and multicasts form flows, one for each receiver. Default false. */
  readonly groups?: boolean | undefined;
  /** How many flows of each IP version may begin or end outside the simulation. Further ones are merged, and have no ports. Default 10,000. */
  readonly maxOutsideFlows?: number | undefined;
  /** TCP and UDP packets from or to these ports belong to no flow, and cost no memory. By default there are none. */
  readonly ignoredPorts?: readonly number[] | undefined;
}

/** {@link FlowMonitorOptions}, checked. Widths of time are in seconds. */
export interface MonitorSettings {
  readonly maxPerHopDelay: Time;
  readonly startTime: Time;
  readonly delayBinWidth: number;
  readonly jitterBinWidth: number;
  readonly packetSizeBinWidth: number;
  readonly flowInterruptionsBinWidth: number;
  readonly flowInterruptionsMinTime: Time;
  readonly details: boolean;
  readonly interval: Time | undefined;
  readonly mostIntervals: number | undefined;
  readonly maxOutsideFlows: number;
  readonly ignoredPorts: ReadonlySet<number> | undefined;
}

/** The defaults of {@link FlowMonitorOptions}, from which a scenario's follow too. */
export const MONITOR_DEFAULTS = {
  startTime: "0s",
  maxPerHopDelay: "10s",
  delayBinWidth: "1ms",
  jitterBinWidth: "1ms",
  packetSizeBinWidth: 20,
  flowInterruptionsBinWidth: "250ms",
  flowInterruptionsMinTime: "500ms",
  details: true,
  icmp: false,
  groups: false,
} as const;

export const MONITOR_OPTIONS = new OptionSet<FlowMonitorOptions>("The flow monitor", {
  maxPerHopDelay: "end",
  startTime: "time",
  delayBinWidth: "time",
  jitterBinWidth: "time",
  packetSizeBinWidth: "other",
  flowInterruptionsBinWidth: "time",
  flowInterruptionsMinTime: "time",
  details: "other",
  interval: "time",
  mostIntervals: "other",
  icmp: "other",
  groups: "other",
  maxOutsideFlows: "other",
  ignoredPorts: "other",
});

export function resolveMonitorOptions(options: FlowMonitorOptions): MonitorSettings {
  const positive = (name: string, time: TimeLike): Time => checkPositive(name, toTime(time)) as Time;
  const given = <Name extends keyof typeof MONITOR_DEFAULTS>(
    name: Name,
  ): NonNullable<FlowMonitorOptions[Name]> =>
    (options[name] ?? MONITOR_DEFAULTS[name]) as NonNullable<FlowMonitorOptions[Name]>;
  const width = (name: "delayBinWidth" | "jitterBinWidth" | "flowInterruptionsBinWidth"): number =>
    toSeconds(positive(name, given(name)));
  const { mostIntervals, interval = mostIntervals === undefined ? undefined : "1us" } = options;
  return {
    maxPerHopDelay: positive("maxPerHopDelay", given("maxPerHopDelay")),
    startTime: toTime(given("startTime")),
    delayBinWidth: width("delayBinWidth"),
    jitterBinWidth: width("jitterBinWidth"),
    packetSizeBinWidth: checkPositive("packetSizeBinWidth", given("packetSizeBinWidth")),
    flowInterruptionsBinWidth: width("flowInterruptionsBinWidth"),
    flowInterruptionsMinTime: toTime(given("flowInterruptionsMinTime")),
    details: given("details"),
    maxOutsideFlows: checkInteger("maxOutsideFlows", options.maxOutsideFlows ?? 10_000, 1),
    ignoredPorts: options.ignoredPorts?.length
      ? new Set(options.ignoredPorts.map((port) => checkInteger("a port", port, 1, 65535)))
      : undefined,
    interval: interval === undefined ? undefined : positive("interval", interval),
    mostIntervals:
      mostIntervals === undefined ? undefined : checkInteger("mostIntervals", mostIntervals, 10, 100_000),
  };
}
