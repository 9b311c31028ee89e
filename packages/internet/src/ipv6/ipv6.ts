import { seconds } from "@packetloom/core";
import { EtherType, type MacAddress, type Node } from "@packetloom/network";
import { IpPrefix } from "../address/ip-prefix.js";
import { Ipv6Address } from "../address/ipv6-address.js";
import { IpLayer, type IpOptions } from "../ip/ip-layer.js";
import type { IpVersion } from "../ip/ip-version.js";
import { NeighbourDiscovery, solicitedNodeGroup } from "../neighbour/neighbour-discovery.js";
import { Ipv6Header } from "../wire/ipv6.js";

/** fe80::/64 and the modified EUI-64 of RFC 4291, appendix A. */
function linkLocalAddress({ value }: MacAddress): Ipv6Address {
  const mac = BigInt(value) ^ (1n << 41n);
  return Ipv6Address.fromBigInt(
    (0xfe80n << 112n) | ((mac >> 24n) << 40n) | (0xfffen << 24n) | (mac & 0xffffffn),
  );
}

const IPV6: IpVersion = {
  number: 6,
  etherType: EtherType.ipv6,
  loopback: [new IpPrefix(Ipv6Address.LOOPBACK, 128)],
  leastMtu: 1280,
  mostPayload: 65535,
  reassemblyTimeout: seconds(60),
  Header: Ipv6Header,
  Resolver: NeighbourDiscovery,
  linkLocalAddress,
  isLinkLocal: (address) => (address as Ipv6Address).isLinkLocal,
  isBroadcast: () => false,
  isAlwaysJoined: (group, own) =>
    group.equals(Ipv6Address.ALL_NODES) || own.some((address) => group.equals(solicitedNodeGroup(address))),
};

/** IPv6 on one node. `InternetStackHelper` installs it if asked to, and `node.get(Ipv6)` finds it. */
export class Ipv6 extends IpLayer {
  constructor(node: Node, options: IpOptions = {}) {
    super(node, IPV6, options);
  }
}
