import type { FlowSpec, Scenario } from "./scenario.js";

/** A flow's IP version: its own, or else the scenario's, or 4 where that has both. */
export function ipVersionOf(flow: FlowSpec, { ip }: Scenario): 4 | 6 {
  return flow.ip ?? (ip === "dual" ? 4 : ip);
}

/** The protocol whose port a flow uses. */
export function transportOf(flow: FlowSpec): "udp" | "tcp" {
  return flow.type === "tcp" || (flow.type === "on-off" && flow.protocol === "tcp") ? "tcp" : "udp";
}

/** The TCP payload that fits in 1,500 bytes, by IP version. */
export const DEFAULT_MSS = { 4: 1448, 6: 1428 } as const;
