import type { Node } from "@packetloom/network";
import { type IpHandler, IpLayer } from "./ip-layer.js";

/** A node's one instance of a transport protocol, which serves both IP versions. It is made when first needed. */
export function transportOf<T extends IpHandler>(
  node: Node,
  Type: new (node: Node) => T,
  protocol: number,
): T {
  const known = node.find(Type);
  if (known !== undefined) return known;
  const layers = node.findAll(IpLayer);
  if (layers.length === 0)
    throw new Error(`node "${node.name}" has no internet stack; install one with InternetStackHelper`);
  const transport = new Type(node);
  node.aggregate(transport);
  for (const layer of layers) layer.setProtocolHandler(protocol, transport);
  return transport;
}
