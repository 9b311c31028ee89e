import type { Simulator } from "@packetloom/core";
import { type NetDevice, Node } from "@packetloom/network";
import { findNodeByAddress } from "../address/address-book.js";
import type { IpAddress } from "../address/ip-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import { IpLayer } from "../ip/ip-layer.js";
import { PathFinder } from "./path-finder.js";
import { PrefixTable } from "./prefix-table.js";
import type { Route } from "./routing-protocol.js";
import { Segments } from "./segments.js";

/** The edges of a map, with the interfaces at their two ends. A shared medium has none. */
class LinkEdges {
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly cost: number[] = [];
  readonly returnCost: number[] = [];
  readonly departures: (IpInterface | undefined)[] = [];
  readonly arrivals: (IpInterface | undefined)[] = [];

  /** Each end is an interface, or the vertex of a shared medium. */
  add(departure: IpInterface | number, arrival: IpInterface | number): void {
    const leaves = typeof departure === "number" ? undefined : departure;
    const enters = typeof arrival === "number" ? undefined : arrival;
    this.from.push(leaves?.ip.node.id ?? (departure as number));
    this.to.push(enters?.ip.node.id ?? (arrival as number));
    this.cost.push(leaves?.metric ?? 0);
    this.returnCost.push(enters?.metric ?? 0);
    this.departures.push(leaves);
    this.arrivals.push(enters);
  }
}

function routeBetween(from: IpInterface, to: IpInterface): Route {
  return { interface: from, gateway: to.sourceFor(from.addresses[0]?.address as IpAddress) };
}

/** The other end of a plain wire. */
function peerOf(device: NetDevice): NetDevice | undefined {
  const ends = device.isPointToPoint ? device.channel?.devices : undefined;
  const peer = ends?.length === 2 ? ends[ends[0] === device ? 1 : 0] : undefined;
  return peer?.isPointToPoint ? peer : undefined;
}

/** A snapshot of the nodes and links of one IP version, for finding routes. Its vertices are the nodes by id, and then shared media. */
export class NetworkMap {
  readonly #simulator: Simulator;
  /** By node id. */
  readonly #layers: (IpLayer | undefined)[];
  readonly #edges = new LinkEdges();
  /** By node id, its last edge. */
  readonly #lastEdges: Int32Array;
  readonly #paths: PathFinder;
  readonly #isIntact: boolean;
  #networks: PrefixTable<number> | undefined;

  /** @param isIntact If true, links and interfaces that are down count as up. */
  constructor(simulator: Simulator, version: 4 | 6, isIntact: boolean) {
    this.#isIntact = isIntact;
    this.#simulator = simulator;
    this.#layers = Node.all(simulator).map((node) => IpLayer.of(node, version));
    this.#lastEdges = new Int32Array(this.#layers.length).fill(-1);
    const usable = this.#usableInterfaces();
    const sharers = this.#findSharers(usable);
    const media = new Map<readonly IpInterface[], number>();
    for (const own of usable) {
      const members = sharers.get(own) ?? [];
      const far = members.length === 2 ? members[members[0] === own ? 1 : 0] : this.#farEndOf(own);
      if (far === undefined && members.length < 2) continue;
      this.#lastEdges[own.ip.node.id] = this.#edges.to.length;
      // A link of more than two is a vertex of its own, which keeps the number of edges linear.
      if (far === undefined && !media.has(members)) media.set(members, this.#layers.length + media.size);
      const other = far ?? (media.get(members) as number);
      this.#edges.add(own, other);
      if (far === undefined) this.#edges.add(other, own);
    }
    const deadEnds = this.#layers.filter((layer) => layer?.isForwarding === false) as IpLayer[];
    this.#paths = new PathFinder(
      this.#layers.length + media.size,
      this.#edges,
      new Set(deadEnds.map(({ node }) => node.id)),
    );
  }

  /** The first hops of all least-cost paths from `layer` to `destination`, in the order of its interfaces. */
  routes(layer: IpLayer, destination: IpAddress): Route[] {
    const target = this.#find(destination);
    if (target === undefined) return [];
    const { to, departures, arrivals } = this.#edges;
    const routes: Route[] = [];
    for (const edge of this.#paths.firstEdges(layer.node.id, target)) {
      for (const last of arrivals[edge] ? [edge] : this.#paths.firstEdges(to[edge] as number, target))
        routes.push(routeBetween(departures[edge] as IpInterface, arrivals[last] as IpInterface));
    }
    return routes;
  }

  /** For a node whose only link is point-to-point: the route over it. As in ns-3, that is its default route. */
  stubRoute(layer: IpLayer): Route | undefined {
    const edge = this.#lastEdges[layer.node.id] as number;
    const [from, to] = [this.#edges.departures[edge], this.#edges.arrivals[edge]];
    return layer.interfaces.length === 2 && to && from?.device?.isPointToPoint
      ? routeBetween(from, to)
      : undefined;
  }

  #isUsable(own: IpInterface): boolean {
    return (this.#isIntact ? own.device !== undefined : own.isWorking) && own.addresses.length > 0;
  }

  #usableInterfaces(): IpInterface[] {
    const usable: IpInterface[] = [];
    for (const layer of this.#layers)
      for (const own of layer?.interfaces ?? []) if (this.#isUsable(own)) usable.push(own);
    return usable;
  }

  /** The usable interface at the other end of a plain wire. */
  #farEndOf({ device }: IpInterface): IpInterface | undefined {
    const peer = peerOf(device as NetDevice);
    const far = peer && this.#layers[peer.node.id]?.interfaceFor(peer);
    return far && this.#isUsable(far) ? far : undefined;
  }

  /** For each interface that is not on a plain wire, all those on its link. */
  #findSharers(usable: readonly IpInterface[]): Map<IpInterface, readonly IpInterface[]> {
    const segments = new Segments(this.#isIntact);
    const bySegment = new Map<object, IpInterface[]>();
    const sharers = new Map<IpInterface, readonly IpInterface[]>();
    for (const member of usable) {
      const device = member.device as NetDevice;
      const segment = peerOf(device) ? undefined : segments.of(device);
      if (segment === undefined) continue;
      const members = bySegment.get(segment) ?? [];
      members.push(member);
      bySegment.set(segment, members);
      sharers.set(member, members);
    }
    return sharers;
  }

  /** The node that has the address or, failing that, the first one on its network. */
  #find(address: IpAddress): number | undefined {
    const owner = findNodeByAddress(this.#simulator, address);
    if (owner !== undefined) return owner.id;
    if (this.#networks === undefined) {
      this.#networks = new PrefixTable();
      for (const layer of this.#layers) {
        if (layer === undefined) continue;
        const attached = layer.interfaces.flatMap((own) => (this.#isUsable(own) ? own.addresses : []));
        for (const prefix of [...attached, ...layer.staticRouting.outsideNetworks])
          this.#networks.add(prefix, layer.node.id);
      }
    }
    return this.#networks.find(address);
  }
}
