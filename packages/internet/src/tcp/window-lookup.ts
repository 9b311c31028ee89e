import type { Node } from "@packetloom/network";
import type { IpHeader, Ports } from "../wire/ip-header.js";
import { Connection } from "./connection.js";
import { Tcp } from "./tcp.js";

/** The congestion window, in bytes, of the connection on `node` that sends segments with these addresses and ports, if there is one. */
export function congestionWindowOf(
  node: Node,
  { source, destination }: IpHeader,
  ports: Ports,
): number | undefined {
  const taker = node
    .find(Tcp)
    ?.connections.find(source, ports.sourcePort, destination, ports.destinationPort);
  return taker instanceof Connection && taker.sender ? Math.floor(taker.sender.recovery.cwnd) : undefined;
}
