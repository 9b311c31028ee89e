import { type IpAddress, type IpInterface, IpLayer } from "@packetloom/internet";
import { BridgeNetDevice, type NetDevice, type Node } from "@packetloom/network";

/** The other nodes that take a broadcast or multicast sent from an interface: on its link, and beyond bridges. */
export function membersReachedFrom({ device, ip }: IpInterface, group: IpAddress): Node[] {
  const reached = new Set<NetDevice>(device && [device]);
  const members = new Set<Node>();
  for (const each of reached) {
    const ports = each instanceof BridgeNetDevice ? each.ports : [];
    for (const next of [...(each.channel?.devices ?? []), ...ports, ...(each.bridge ? [each.bridge] : [])])
      reached.add(next);
    if (each.node !== ip.node && IpLayer.of(each.node, ip.version)?.interfaceFor(each)?.listensTo(group))
      members.add(each.node);
  }
  return [...members];
}
