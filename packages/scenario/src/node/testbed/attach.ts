import type { NetworkNamespace } from "@packetloom/fd-net-device";
import { type IpAddress, IpLayer, Ipv4Address, Ipv6Address } from "@packetloom/internet";
import type { Node } from "@packetloom/network";
import type { Simulation } from "../../build/simulation.js";
import { quote } from "../../problem.js";
import { likelyMeant } from "../../schema/explain.js";
import { loadDevices } from "../load-devices.js";
import { hostsFileWith } from "./hosts-file.js";

/** Each takes a process, a thread and a read queue. */
const MOST_NAMESPACES = 250;
/** More than Linux lets one connection have in flight, so that a burst waits and is not dropped. */
const READ_QUEUE_BYTES = 16 * 2 ** 20;

/** From 100.64.0.1, which is shared address space (RFC 6598), and from fd64::1. Scenarios number no link there. */
function hostAddress(version: 4 | 6, position: number): IpAddress {
  return version === 4
    ? new Ipv4Address(0x64400001 + position)
    : Ipv6Address.fromBigInt((0xfd64n << 112n) + BigInt(position + 1));
}

function ownAddresses(node: Node): string[] {
  return node
    .findAll(IpLayer)
    .flatMap(
      ({ interfaces }) =>
        interfaces.find(({ device, addresses }) => device && addresses.length > 0)?.addresses[0] ?? [],
    )
    .map(({ address }) => String(address));
}

function checkPlaces({ scenario }: Simulation, names: readonly string[]): void {
  if (names.length > MOST_NAMESPACES)
    throw new RangeError(
      `programs can run at up to ${MOST_NAMESPACES} nodes, not ${names.length}; name those that need it`,
    );
  for (const name of names) {
    if (scenario.bridges.includes(name))
      throw new RangeError(`${quote(name)} is a bridge, and cannot run programs`);
    if (scenario.nodes.includes(name)) continue;
    const meant = likelyMeant(name, scenario.nodes);
    const advice = meant
      ? `did you mean ${quote(meant)}?`
      : `it has ${scenario.nodes.slice(0, 10).map(quote).join(", ")}`;
    throw new RangeError(`the scenario has no node named ${quote(name)}; ${advice}`);
  }
}

/** Gives each named node a namespace, and adds it to `opened`, so that the caller can close those that were made before a failure. */
export async function attachNamespaces(
  simulation: Simulation,
  names: readonly string[],
  opened: Map<string, NetworkNamespace>,
  onWarning: (message: string) => void,
): Promise<void> {
  checkPlaces(simulation, names);
  const { NetworkNamespace: Namespace } = await loadDevices();
  const addresses = new Map(
    simulation.scenario.nodes.map((name) => [name, ownAddresses(simulation.node(name))]),
  );
  for (const [position, name] of names.entries())
    addresses.set(
      name,
      simulation
        .node(name)
        .findAll(IpLayer)
        .map(({ version }) => String(hostAddress(version, position))),
    );
  const hostsFile = hostsFileWith(addresses);
  for (const [position, name] of names.entries()) {
    const node = simulation.node(name);
    const [ipv4, ipv6] = ([4, 6] as const).map(
      (version) => IpLayer.of(node, version) && String(hostAddress(version, position)),
    );
    // A radio could carry more, but real hosts do not ask it to.
    const mtu = node.devices.reduce(
      (least, { isWireless, mtu: own }) => Math.min(least, isWireless ? Math.min(own, 1500) : own),
      65521,
    );
    const rxQueueSize = Math.floor(READ_QUEUE_BYTES / Math.max(mtu, 1500));
    const namespace = await Namespace.open(node, { ipv4, ipv6, hostsFile, mtu, rxQueueSize, onWarning });
    opened.set(name, namespace);
    for (const ip of node.findAll(IpLayer))
      ip.attachHost(namespace.device, hostAddress(ip.version, position));
  }
}
