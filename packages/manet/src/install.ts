import { Ipv4, type RoutingProtocol } from "@packetloom/internet";
import { Node } from "@packetloom/network";

/** Above static routes, which have 0. */
const PRIORITY = 10;

/** Gives each node's IPv4 a protocol of its own, as in `installRouting(nodes, () => new Olsr())`. Returns them in the same order. */
export function installRouting<Protocol extends RoutingProtocol>(
  nodes: Iterable<Node>,
  make: (node: Node) => Protocol,
): Protocol[] {
  if (typeof make !== "function" || typeof nodes?.[Symbol.iterator] !== "function")
    throw new TypeError("write installRouting(nodes, () => new Olsr()), with a list of nodes and a function");
  return Array.from(nodes, (node) => {
    const ip = Node.check(node, "installRouting").get(Ipv4);
    const protocol = make(node);
    ip.addRoutingProtocol(protocol, PRIORITY);
    return protocol;
  });
}
