import { protocolOf } from "./describe.js";
import type { SavedFlow, SavedResult } from "./saved.js";

/** A TCP header with all the options that it has room for. */
const LONGEST_TCP_HEADER = 60;

/**
 * False for ICMP, and for a TCP flow that only acknowledges. That is one whose packets are on average
 * no longer than headers can be, unless it is known to have delivered payload, or to have failed to connect.
 */
export function carriesData(flow: SavedFlow): boolean {
  const protocol = protocolOf(flow);
  if (protocol !== "tcp") return protocol !== "icmp" && protocol !== "icmpv6";
  if (flow.details?.usefulBytes || flow.tcp?.isUnanswered || flow.txBytes === null) return true;
  const ipHeader = flow.classifier === "Ipv6FlowClassifier" ? 40 : 20;
  return flow.txBytes > flow.txPackets * (ipHeader + LONGEST_TCP_HEADER);
}

/** A result with only the flows that `keep` accepts, in its probes too. Flows keep their ids. */
export function filterFlows<Result extends SavedResult>(
  result: Result,
  keep: (flow: Result["flows"][number]) => boolean,
): Result {
  const flows = result.flows.filter(keep);
  const ids = new Set(flows.map(({ flowId }) => flowId));
  const probes = result.probes?.map((probe) => ({
    ...probe,
    flows: probe.flows.filter(({ flowId }) => ids.has(flowId)),
  }));
  const filtered = { ...result, flows, probes: probes ?? null };
  if (flows.length > 0 || result.flows.length === 0) return filtered;
  const message = `the filter keeps none of the result's ${result.flows.length} flows; leave it out to see their names and ports`;
  return { ...filtered, warnings: [...(result.warnings ?? []), { code: "no-flows", message, count: 1 }] };
}
