import { carriesData, type SavedFlow } from "@packetloom/flow-monitor";

/** The UDP ports of DSDV in ns-3, AODV and OLSR. Our results total such messages, and ns-3's list them as flows. */
const ROUTING_PORTS = [269, 654, 698];

/** False for a flow that only acknowledges, for ICMP, and for a routing protocol's messages. */
export function isTraffic(flow: SavedFlow): boolean {
  const { protocol, sourcePort, destinationPort } = flow.key;
  const isRouting =
    protocol === 17 && sourcePort === destinationPort && ROUTING_PORTS.includes(sourcePort as number);
  return !isRouting && carriesData(flow);
}
