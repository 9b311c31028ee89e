import { parseDataRate, parseTime, type Warning } from "@packetloom/core";

import type { FlowSpec, Scenario } from "../scenario.js";
import { isPluginFlow } from "../traffic.js";
import { foreseeWorkloads, packetsOfWorkload } from "../workloads/forecast.js";
import { asWorkload } from "../workloads/spec.js";
import { PlacedWarnings } from "./placed-warnings.js";

/** About the most that one core simulates, when every packet is dropped at once. */
const MOST_PACKETS_A_SECOND = 4e6;
const LONG_RUN_SECONDS = 600;

function roughly(seconds: number): string {
  const [unit, size] = (
    [
      ["years", 31_557_600],
      ["days", 86_400],
      ["hours", 3600],
    ] as const
  ).find(([, length]) => seconds >= 2 * length) ?? ["minutes", 60];
  return `${Math.floor(seconds / size).toLocaleString("en")} ${unit}`;
}

/** Roughly how many packets a flow sends. Bulk TCP is taken to fill `slowestRate`, in bits per second. */
function packetsOf(flow: FlowSpec, end: number, slowestRate: () => number): number {
  const time = Math.max(0, Math.min(end, parseTime(flow.stop ?? `${end}ns`)) - parseTime(flow.start));
  if (isPluginFlow(flow)) return 0;
  if (flow.type === "on-off") {
    const [on, off] = [flow.onTime, flow.offTime].map((period) =>
      typeof period === "string" ? parseTime(period) : 1e9,
    ) as [number, number];
    const bytes = (parseDataRate(flow.rate) * time * on) / (on + off) / 8e9;
    return Math.max(Math.min(bytes, flow.bytes ?? bytes) / flow.size, flow.bytes ? 0 : time / (on + off));
  }
  const sendings =
    flow.interval === undefined ? 1 : Math.min(time / parseTime(flow.interval), flow.count ?? time);
  if (flow.type !== "tcp") return sendings;
  const most = (slowestRate() * time) / 8e9;
  return sendings + Math.min(most, sendings * (flow.bytes || most)) / 1500;
}

function warnOfLongRun(scenario: Scenario, log: PlacedWarnings): void {
  const { flows, links, stop, realtime } = scenario;
  if (realtime) return;
  let slowest: number | undefined;
  const slowestRate = (): number => {
    slowest ??= links.reduce(
      (least, link) =>
        ("rate" in link && link.rate && Math.min(least || 1e15, parseDataRate(link.rate))) || least,
      0,
    );
    return slowest;
  };
  const end = parseTime(stop);
  const counts = flows.map((flow) => {
    const workload = asWorkload(flow);
    return workload ? packetsOfWorkload(workload, scenario) : packetsOf(flow, end, slowestRate);
  });
  // Bulk flows may share the slowest link, so only the largest of them is sure.
  const isBulk = (at: number): boolean => flows[at]?.type === "tcp" && flows[at].bytes === 0;
  const largest = counts.reduce((most, count, at) => (count > (counts[most] as number) ? at : most), 0);
  const total = counts.reduce((sum, count, at) => sum + (isBulk(at) && at !== largest ? 0 : count), 0);
  const seconds = total / MOST_PACKETS_A_SECOND;
  if (seconds < LONG_RUN_SECONDS) return;
  log.warn(
    "long-run",
    ["flows", largest],
    `the run sends about ${Number(total.toPrecision(2)).toLocaleString("en")} packets, most of all in this flow, and so takes ${roughly(seconds)} or more; if you did not mean that, give it a longer interval, a count or an earlier stop`,
  );
}

export function foreseeInto(scenario: Scenario, log: PlacedWarnings): void {
  const { stop, flows, monitor } = scenario;
  const end = parseTime(stop);
  for (const { code, message, count } of scenario.assumptions ?? [])
    log.warn(code, ["topology"], message, count);
  if (parseTime(monitor.startTime) >= end)
    log.warn(
      "never-monitored",
      ["monitor", "startTime"],
      `the simulation stops at ${stop}, so the monitor never starts, and there are no flows; give it an earlier startTime, or a shorter warm-up`,
    );
  for (const [at, flow] of flows.entries()) {
    if (parseTime(flow.start) >= end)
      log.warn(
        "never-starts",
        ["flows", at, "start"],
        `the simulation stops at ${stop}, so this flow never starts; give it an earlier start, or the scenario a later stop`,
      );
    if (typeof flow.to !== "string" && !monitor.groups && !asWorkload(flow))
      log.warn(
        "groups-not-monitored",
        ["flows", at, "type"],
        `a ${flow.type} is in no table unless monitor.groups is true; write monitor: { groups: true }`,
      );
  }
  warnOfLongRun(scenario, log);
  foreseeWorkloads(scenario, log);
}

/** The warnings that can be given without building a scenario, such as that it will run for days. */
export function foreseeWarnings(scenario: Scenario): Warning[] {
  const log = new PlacedWarnings();
  foreseeInto(scenario, log);
  return log.warnings;
}
