import { parseTime } from "@packetloom/core";
import { toIpAddress } from "@packetloom/internet";
import { quote, type ScenarioPath } from "../problem.js";
import type { FlowSpec, PeriodSpec } from "../scenario.js";
import { ipVersionOf, listenerOf, outsideAddressOf, transportOf } from "../traffic.js";
import type { Checker } from "./checker.js";
import { checkSpan } from "./link-checks.js";

function checkPeriod(checker: Checker, period: PeriodSpec, path: ScenarioPath): void {
  if (typeof period === "string") return;
  if (period.distribution === "uniform" && parseTime(period.min) > parseTime(period.max)) {
    checker.report([...path, "min"], `${period.min} is above max, ${period.max}`);
  }
  if (
    period.distribution === "pareto" &&
    period.bound &&
    parseTime(period.bound) <= parseTime(period.scale)
  ) {
    checker.report([...path, "bound"], `must be above the scale, ${period.scale}`);
  }
}

function isGroupOf(version: 4 | 6, text: string): boolean {
  try {
    const address = toIpAddress(text);
    return address.isMulticast && address.version === version;
  } catch {
    return false;
  }
}

function checkGroup(checker: Checker, flow: Extract<FlowSpec, { to: string[] }>, path: ScenarioPath): void {
  const version = ipVersionOf(flow, checker.scenario);
  if (checker.layout.sharedLink(flow.from, flow.to) === undefined) {
    checker.report(
      [...path, "to"],
      `must list other nodes that are all on one link with ${quote(flow.from)}`,
    );
  }
  if (flow.group === undefined) return;
  if (flow.type === "broadcast")
    checker.report([...path, "group"], "a broadcast has no group; write type: multicast");
  else if (!isGroupOf(version, flow.group)) {
    checker.report(
      [...path, "group"],
      `must be an IPv${version} multicast address, such as ${version === 4 ? "239.0.0.1" : "ff02::100"}`,
    );
  }
}

export function checkFlow(checker: Checker, flow: FlowSpec, path: ScenarioPath): void {
  const names = outsideAddressOf(flow, checker.scenario) ? [] : [flow.to].flat();
  const receivers = names.map(
    (name, at) => [name, [...path, "to", ...(name === flow.to ? [] : [at])]] as const,
  );
  const areKnown = [[flow.from, [...path, "from"]] as const, ...receivers]
    .map(([name, place]) => checker.checkHost(name, place))
    .every(Boolean);
  checkSpan(checker, flow, path, "the flow's");
  const { ip } = checker.scenario;
  if (ip !== "dual" && ipVersionOf(flow, checker.scenario) !== ip)
    checker.report([...path, "ip"], `the scenario has only IPv${ip}; write ip: dual at the top`);
  if (flow.type === "ping") return;
  if (flow.port > 65535)
    checker.report([...path, "port"], "the default is above 65535; give this flow a port");
  for (const [name] of receivers)
    checker.claimPort(transportOf(flow), name, flow.port, path, listenerOf(flow));
  if ("intervalDistribution" in flow && flow.intervalDistribution)
    checkPeriod(checker, flow.intervalDistribution, [...path, "interval"]);
  if ("discardAtStop" in flow && flow.discardAtStop && flow.stop === undefined)
    checker.report([...path, "discardAtStop"], "needs a stop");
  if ((flow.type === "broadcast" || flow.type === "multicast") && areKnown) checkGroup(checker, flow, path);
  if (flow.type === "tcp" && flow.interval === undefined && flow.count !== undefined)
    checker.report([...path, "count"], "needs an interval between the connections");
  if (flow.type === "tcp" && flow.interval !== undefined && flow.bytes === 0)
    checker.report([...path, "bytes"], "must be above 0 for a series of connections");
  if (flow.type !== "on-off") return;
  checkPeriod(checker, flow.onTime, [...path, "onTime"]);
  checkPeriod(checker, flow.offTime, [...path, "offTime"]);
  for (const key of ["congestion", "tcp", "discardAtStop"] as const)
    if (flow.protocol === "udp" && flow[key])
      checker.report([...path, key], "is for TCP; write protocol: tcp");
}
