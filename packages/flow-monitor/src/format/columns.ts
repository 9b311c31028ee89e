import { formatDataRate, formatTime, type Time } from "@packetloom/core";
import type { Metric, MetricUnit } from "../metrics/metric.js";
import { METRICS, unaccountedPackets } from "../metrics/metrics.js";
import type { SavedFlow } from "../result/saved.js";
import { count, percent } from "./text-layout.js";

const FORMATS: Readonly<Record<MetricUnit, (value: number) => string>> = {
  time: (value) => formatTime(value as Time),
  rate: formatDataRate,
  bytes: count,
  share: percent,
  packets: count,
  number: (value) => (Number.isInteger(value) ? count(value) : value.toFixed(4)),
};

/** A metric's value for people. */
export function cellOf(
  { name, unit }: Metric,
  value: number | string | null | undefined,
  flows: readonly SavedFlow[],
): string {
  if (typeof value !== "number") return value?.replace(/^open$/, "still open").replace("-", " ") ?? "-";
  const isLowerBound = name === "lossRatio" && hasUnaccounted(flows);
  return (isLowerBound ? "≥" : "") + FORMATS[unit ?? "number"](value);
}

/** The metrics of single flows that are in one of `groups`. */
export function columnsOf(...groups: Metric["group"][]): Metric[] {
  return METRICS.filter(({ group, read }) => read && groups.includes(group));
}

export function hasUnaccounted(flows: readonly SavedFlow[]): boolean {
  return flows.some((flow) => unaccountedPackets(flow) > 0);
}
