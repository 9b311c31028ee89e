import { seconds } from "@packetloom/core";
import { EtherType, type Node } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { IpPrefix } from "../address/ip-prefix.js";
import { Ipv4Address } from "../address/ipv4-address.js";
import { IpLayer, type IpOptions } from "../ip/ip-layer.js";
import type { IpVersion } from "../ip/ip-version.js";
import { Arp } from "../neighbour/arp.js";
import { Ipv4Header } from "../wire/ipv4.js";

const ALL_HOSTS = new Ipv4Address(0xe0000001);

function isBroadcastOf({ address, length }: IpPrefix, candidate: IpAddress): boolean {
  return length < 31 && candidate.hash === (address.hash | (-1 >>> length));
}

const IPV4: IpVersion = {
  number: 4,
  etherType: EtherType.ipv4,
  loopback: [new IpPrefix(Ipv4Address.LOOPBACK, 8)],
  leastMtu: 68,
  mostPayload: 65515,
  reassemblyTimeout: seconds(30),
  Header: Ipv4Header,
  Resolver: Arp,
  linkLocalAddress: () => undefined,
  isLinkLocal: () => false,
  isBroadcast: (address, prefixes) =>
    address.equals(Ipv4Address.BROADCAST) || prefixes.some((prefix) => isBroadcastOf(prefix, address)),
  isAlwaysJoined: (group) => group.equals(ALL_HOSTS),
};

/** IPv4 on one node. `InternetStackHelper` installs it, and `node.get(Ipv4)` finds it. */
export class Ipv4 extends IpLayer {
  constructor(node: Node, options: IpOptions = {}) {
    super(node, IPV4, options);
  }
}
