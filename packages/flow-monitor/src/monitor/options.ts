import { checkPositive, OptionSet, type Time, type TimeLike, toSeconds, toTime } from "@packetloom/core";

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
  /** Whether ICMP messages form flows. Default false. */
  readonly icmp?: boolean | undefined;
  /** Whether broadcasts and multicasts form flows, one for each receiver. Default false. */
  readonly groups?: boolean | undefined;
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
}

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
  icmp: "other",
  groups: "other",
});

export function resolveMonitorOptions(options: FlowMonitorOptions): MonitorSettings {
  const positive = (
    name: Exclude<keyof FlowMonitorOptions, "packetSizeBinWidth" | "details" | "icmp" | "groups">,
    fallback: TimeLike,
  ): Time => checkPositive(name, toTime(options[name] ?? fallback)) as Time;
  return {
    maxPerHopDelay: positive("maxPerHopDelay", "10s"),
    startTime: toTime(options.startTime ?? 0),
    delayBinWidth: toSeconds(positive("delayBinWidth", "1ms")),
    jitterBinWidth: toSeconds(positive("jitterBinWidth", "1ms")),
    packetSizeBinWidth: checkPositive("packetSizeBinWidth", options.packetSizeBinWidth ?? 20),
    flowInterruptionsBinWidth: toSeconds(positive("flowInterruptionsBinWidth", "250ms")),
    flowInterruptionsMinTime: toTime(options.flowInterruptionsMinTime ?? "500ms"),
    details: options.details ?? true,
    interval: options.interval === undefined ? undefined : positive("interval", 0),
  };
}
