import { labelFlow } from "./describe.js";
import type { SavedFlow, SavedResult } from "./saved.js";

/** A TCP header with all the options that it has room for. */
const LONGEST_TCP_HEADER = 60;

/**
 * False for ICMP, and for a TCP flow that only acknowledges. That is one whose packets are on average
 * no longer than headers can be, unless it is known to have delivered payload.
 */
export function carriesData(flow: SavedFlow): boolean {
  const { protocol } = labelFlow(flow);
  if (protocol !== "tcp") return protocol !== "icmp" && protocol !== "icmpv6";
  if (flow.details?.usefulBytes || flow.txBytes === null) return true;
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
  return { ...result, flows, probes: probes ?? null };
}
