import { type IpAddress, toIpAddress } from "@packetloom/internet";

import type { ModelName } from "./plugin/plugin.js";
import type { FlowSpec, Scenario } from "./scenario.js";

/** A flow's IP version: its address's, its own, or else the scenario's, or 4 where that has both. */
export function ipVersionOf(flow: FlowSpec, scenario: Scenario): 4 | 6 {
  return outsideAddressOf(flow, scenario)?.version ?? flow.ip ?? (scenario.ip === "dual" ? 4 : scenario.ip);
}

/** The protocol whose port a flow uses. */
export function transportOf(flow: FlowSpec): "udp" | "tcp" {
  return flow.type === "tcp" || (flow.type === "on-off" && flow.protocol === "tcp") ? "tcp" : "udp";
}

/** The TCP payload that fits in 1,500 bytes, by IP version. */
export const DEFAULT_MSS = { 4: 1448, 6: 1428 } as const;

/** The address that a flow goes to, if its `to` is one and there are hosts that could have it. A node of that name comes first. */
export function outsideAddressOf({ to }: FlowSpec, { hosts, nodes }: Scenario): IpAddress | undefined {
  if (hosts.length === 0 || typeof to !== "string" || nodes.includes(to)) return undefined;
  try {
    return toIpAddress(to);
  } catch {
    return undefined;
  }
}

/** Equal for flows that one receiver can serve on one port; undefined for a plug-in's, which makes its own. */
export function listenerOf(flow: FlowSpec): string | undefined {
  if (isPluginFlow(flow)) return undefined;
  const { type, ip, group, congestion, tcp } = flow as FlowSpec &
    Record<"group" | "congestion" | "tcp", unknown>;
  return JSON.stringify([type, ip, group, congestion, tcp]);
}

/** A flow of one of our own types. */
export type OwnFlow = Exclude<FlowSpec, { type: ModelName }>;

export function isPluginFlow(flow: FlowSpec): flow is Exclude<FlowSpec, OwnFlow> {
  return flow.type.includes("/");
}
