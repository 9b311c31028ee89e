import { formatTime, type Simulator } from "@packetloom/core";
import { IpLayer } from "@packetloom/internet";
import { Node } from "@packetloom/network";

/** Why a monitor let a packet pass without tracking it. */
export type Pass = "monitor-off" | "group" | "icmp" | "port";

/** The code and the message that say why a monitor has no flows. */
export function whyNoFlows(
  simulator: Simulator,
  passed: ReadonlySet<Pass>,
  isWatched: (node: string) => boolean,
): [code: string, message: string] {
  const said = (cause: string, code = "no-flows"): [string, string] => [
    code,
    `there are no flows, since ${cause}`,
  ];
  if (passed.has("monitor-off"))
    return said(
      "every packet was sent while the monitor was off; give it an earlier startTime, or a shorter warm-up",
    );
  if (passed.has("group"))
    return said(
      "broadcasts and multicasts form flows only with the monitor's groups: true",
      "groups-not-monitored",
    );
  if (passed.has("icmp"))
    return said("ICMP forms flows only with the monitor's icmp: true", "icmp-not-monitored");
  if (passed.has("port")) return said("every packet had one of the monitor's ignoredPorts", "ports-ignored");
  const hosts = Node.all(simulator).filter((node) => node.find(IpLayer));
  const hasAddress = (node: Node): boolean =>
    node
      .findAll(IpLayer)
      .some((ip) => ip.interfaces.some(({ device, addresses }) => device && addresses.length > 0));
  if (hosts.length > 0 && !hosts.some(hasAddress))
    return said(
      "no node has an address; give the nodes links, and assign addresses to those with Ipv4AddressHelper or Ipv6AddressHelper",
      "no-address",
    );
  const time = `by ${formatTime(simulator.now)}`;
  if (hosts.some(({ name }) => !isWatched(name)))
    return said(`no watched node had sent a packet ${time}; install the monitor on the senders too`);
  if (simulator.now === 0)
    return said(
      "no simulated time has passed; add a sender, and run the simulator before you read the result",
    );
  return said(
    `nothing was sent ${time}; check that there is a sender, and that it starts before the run stops`,
  );
}
