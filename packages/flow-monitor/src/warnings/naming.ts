import { labelFlow } from "../result/describe.js";
import type { FlowStats } from "../result/result.js";

/** Such as `flow 3 (a to b, tcp/5000)`. */
export function nameOf(flow: FlowStats): string {
  const { from, to, service } = labelFlow(flow);
  return `flow ${flow.flowId} (${from} to ${to}, ${service})`;
}
