import type { Node } from "@packetloom/network";
import type { IpHeader, Ports } from "../wire/ip-header.js";
import { Connection } from "./connection.js";
import type { TcpStats } from "./stats.js";
import { Tcp } from "./tcp.js";

function connectionOf(node: Node, { source, destination }: IpHeader, ports: Ports): Connection | undefined {
  const taker = node
    .find(Tcp)
    ?.connections.find(source, ports.sourcePort, destination, ports.destinationPort);
  return taker instanceof Connection ? taker : undefined;
}

/** The congestion window, in bytes, of the connection on `node` that sends segments with these addresses and ports, if there is one. */
export function congestionWindowOf(node: Node, input: IpHeader, ports: Ports): number | undefined {
  const sender = connectionOf(node, input, ports)?.sender;
  return sender && Math.floor(sender.recovery.cwnd);
}

/** The statistics of the connection on `node` that sends segments with these addresses and ports, if there is one. */
export function tcpStatsOf(node: Node, header: IpHeader, ports: Ports): TcpStats | undefined {
  return connectionOf(node, header, ports)?.stats;
}
