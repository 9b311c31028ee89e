import { ConstantRateSource, idleTransferTime, OnOffSource } from "@packetloom/applications";
import { parseTime, type Simulator, type Warning } from "@packetloom/core";
import { type FlowStats, labelFlow } from "@packetloom/flow-monitor";
import { type IpAddress, toIpAddress } from "@packetloom/internet";
import type { FlowSpec, Scenario } from "../scenario.js";
import { isPluginFlow, outsideAddressOf, transportOf } from "../traffic.js";
import { PlacedWarnings } from "../warnings/placed-warnings.js";
import { asWorkload } from "../workloads/spec.js";
import type { FlowApplications, Traffic } from "./flows.js";

/** How the rows of a flow are labelled: one for each receiver. Pings, workloads and plug-ins' flows have no known rows. */
function labelsOf(flow: FlowSpec, scenario: Scenario): string[] {
  if (flow.type === "ping" || isPluginFlow(flow) || asWorkload(flow)) return [];
  const receivers = [outsideAddressOf(flow, scenario) ?? flow.to].flat();
  return receivers.map((to) => `${flow.from}\n${to}\n${transportOf(flow)}/${flow.port}`);
}

function labelOf(flow: FlowStats): string {
  const { from, to, service } = labelFlow(flow);
  return `${from}\n${to}\n${service}`;
}

function hasMoreDatagrams(flow: FlowSpec, { sender }: FlowApplications, now: number): boolean {
  if (transportOf(flow) === "tcp" || (flow.stop !== undefined && parseTime(flow.stop) < now)) return false;
  if (sender instanceof OnOffSource) return sender.sentBytes !== (flow as { bytes?: number }).bytes;
  return sender instanceof ConstantRateSource && sender.sentPackets !== (flow as { count?: number }).count;
}

/** The monitor cannot tell a pause between datagrams from their end. A flow whose sender goes on has no completion time. */
export function withoutFalseCompletions(
  flows: readonly FlowStats[],
  scenario: Scenario,
  applications: readonly FlowApplications[],
  now: number,
): readonly FlowStats[] {
  const going = new Set(
    scenario.flows.flatMap((flow, at) =>
      hasMoreDatagrams(flow, applications[at] as FlowApplications, now) ? labelsOf(flow, scenario) : [],
    ),
  );
  if (going.size === 0) return flows;
  return flows.map((flow) => {
    const asEchoed = `${flow.to}\n${flow.from}\nudp/${flow.key.sourcePort}`;
    const isGoing = flow.key.protocol === 17 && (going.has(labelOf(flow)) || going.has(asEchoed));
    return isGoing && flow.details ? { ...flow, details: { ...flow.details, completionTime: null } } : flow;
  });
}

/** Gives each finished transfer of a `tcp` flow the time that it would have taken alone. */
export function withIdleTimes(
  flows: readonly FlowStats[],
  scenario: Scenario,
  traffic: Traffic,
  simulator: Simulator,
): readonly FlowStats[] {
  const transfers = scenario.flows.filter(
    (flow) => flow.type === "tcp" && "bytes" in flow && flow.bytes !== 0,
  );
  const specs = new Map(transfers.map((spec) => [labelsOf(spec, scenario)[0], spec]));
  return flows.map((flow) => {
    const { key, details } = flow;
    const spec = specs.get(labelOf(flow));
    if (spec === undefined || !details?.completionTime || !details.usefulBytes) return flow;
    const [source, destination] = [key.sourceAddress, key.destinationAddress].map((text) =>
      toIpAddress(String(text)),
    ) as [IpAddress, IpAddress];
    const options = traffic.tcpOptionsOf(spec);
    const idleTime = idleTransferTime(simulator, source, destination, details.usefulBytes, options);
    return idleTime === null ? flow : { ...flow, details: { ...details, idleTime } };
  });
}

/** Warns of the scenario's flows that have no row, unless an earlier warning has said why. */
export function warningsOfSilentFlows(
  flows: readonly FlowStats[],
  scenario: Scenario,
  applications: readonly FlowApplications[],
): Warning[] {
  const log = new PlacedWarnings();
  const labels = scenario.flows.map((flow) =>
    typeof flow.to === "string" ? labelsOf(flow, scenario)[0] : undefined,
  );
  const missing = new Set(labels.filter((label) => label !== undefined));
  for (const flow of flows) if (missing.size > 0) missing.delete(labelOf(flow));
  const end = parseTime(scenario.stop);
  for (const [at, flow] of scenario.flows.entries()) {
    const label = labels[at];
    if (
      label === undefined ||
      !missing.has(label) ||
      !applications[at]?.sender ||
      parseTime(flow.start) >= end
    )
      continue;
    log.warn(
      "silent-flow",
      ["flows", at],
      "this flow sent nothing while the monitor was on, and so is in no table; check its times against stop and monitor.startTime",
    );
  }
  return log.warnings;
}
