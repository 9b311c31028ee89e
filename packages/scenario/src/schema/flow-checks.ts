import { LAST_WORKLOAD_PORT } from "../catalogue/wired/workloads.js";
import type { ScenarioPath } from "../problem.js";
import type { FlowSpec } from "../scenario.js";
import { ipVersionOf, listenerOf, outsideAddressOf, transportOf } from "../traffic.js";
import { asWorkload, type WorkloadSpec } from "../workloads/spec.js";
import type { Checker } from "./checker.js";
import { checkSpan } from "./span.js";

function checkTimesAndVersion(checker: Checker, flow: FlowSpec, path: ScenarioPath): void {
  checkSpan(checker, flow, path, "the flow's");
  const { ip } = checker.scenario;
  if (ip !== "dual" && ipVersionOf(flow, checker.scenario) !== ip)
    checker.report([...path, "ip"], `the scenario has only IPv${ip}; write ip: dual at the top`);
}

function checkWorkload(checker: Checker, spec: WorkloadSpec, path: ScenarioPath): void {
  const { port, congestion, type } = spec;
  // The monitor and sweeps tell a workload's packets by their port alone.
  const sharers = checker.scenario.flows.filter((other) => "port" in other && other.port === port);
  if (port > LAST_WORKLOAD_PORT)
    checker.report([...path, "port"], `the default is above ${LAST_WORKLOAD_PORT}; give this flow a port`);
  else if (sharers.length > 1)
    checker.report([...path, "port"], `another flow has port ${port} too; give this one a port of its own`);
  if (typeof congestion === "object")
    checker.checkModel("congestionControls", congestion.type, congestion, [...path, "congestion"]);
  checker.checkModel("workloads", type, spec, path);
}

export function checkFlow(checker: Checker, flow: FlowSpec, path: ScenarioPath): void {
  const workload = asWorkload(flow);
  if (workload) {
    checkTimesAndVersion(checker, flow, path);
    checkWorkload(checker, workload, path);
    return;
  }
  const receivers = outsideAddressOf(flow, checker.scenario) ? [] : [flow.to].flat();
  const areKnown = [
    checker.checkHost(flow.from, [...path, "from"]),
    ...receivers.map((name, at) =>
      checker.checkHost(name, [...path, "to", ...(name === flow.to ? [] : [at])]),
    ),
  ].every(Boolean);
  checkTimesAndVersion(checker, flow, path);
  if ("port" in flow) {
    if (flow.port > 65535)
      checker.report([...path, "port"], "the default is above 65535; give this flow a port");
    for (const name of receivers)
      checker.claimPort(transportOf(flow), name, flow.port, path, listenerOf(flow));
  }
  if (areKnown) checker.checkModel("flows", flow.type, flow, path);
}
