import type { ScenarioPath } from "../problem.js";
import type { FlowSpec } from "../scenario.js";
import { ipVersionOf, listenerOf, outsideAddressOf, transportOf } from "../traffic.js";
import type { Checker } from "./checker.js";
import { checkSpan } from "./span.js";

export function checkFlow(checker: Checker, flow: FlowSpec, path: ScenarioPath): void {
  const receivers = outsideAddressOf(flow, checker.scenario) ? [] : [flow.to].flat();
  const areKnown = [
    checker.checkHost(flow.from, [...path, "from"]),
    ...receivers.map((name, at) =>
      checker.checkHost(name, [...path, "to", ...(name === flow.to ? [] : [at])]),
    ),
  ].every(Boolean);
  checkSpan(checker, flow, path, "the flow's");
  const { ip } = checker.scenario;
  if (ip !== "dual" && ipVersionOf(flow, checker.scenario) !== ip)
    checker.report([...path, "ip"], `the scenario has only IPv${ip}; write ip: dual at the top`);
  if ("port" in flow) {
    if (flow.port > 65535)
      checker.report([...path, "port"], "the default is above 65535; give this flow a port");
    for (const name of receivers)
      checker.claimPort(transportOf(flow), name, flow.port, path, listenerOf(flow));
  }
  if (areKnown) checker.checkModel("flows", flow.type, flow, path);
}
