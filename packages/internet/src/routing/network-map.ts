import type { Simulator } from "@packetloom/core";
import { type NetDevice, Node } from "@packetloom/network";
import { findNodeByAddress } from "../address/address-book.js";
import type { IpAddress } from "../address/ip-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import { IpLayer } from "../ip/ip-layer.js";
import { PathFinder, Vertex } from "./path-finder.js";
import { PrefixTable } from "./prefix-table.js";
import type { Route } from "./routing-protocol.js";
import { Segments } from "./segments.js";

/** The interfaces at the two ends of an edge. A shared medium has none. */
interface Hop {
  readonly from?: IpInterface | undefined;
  readonly to?: IpInterface | undefined;
}

type Place = Vertex<Hop>;

function routeBetween(from: IpInterface, to: IpInterface): Route {
  return { interface: from, gateway: to.sourceFor(from.addresses[0]?.address as IpAddress) };
}

/** A snapshot of the nodes and links of one IP version, for finding routes. */
export class NetworkMap {
  readonly #simulator: Simulator;
  readonly #layers: IpLayer[];
  /** Nodes by id, then shared media. */
  readonly #places: Place[];
  readonly #paths: PathFinder<Hop>;
  readonly #isIntact: boolean;
  #networks: PrefixTable<Place> | undefined;

  /** @param isIntact If true, links and interfaces that are down count as up. */
  constructor(simulator: Simulator, version: 4 | 6, isIntact: boolean) {
    this.#isIntact = isIntact;
    const nodes = Node.all(simulator);
    this.#simulator = simulator;
    this.#layers = nodes.flatMap((node) => IpLayer.of(node, version) ?? []);
    this.#places = nodes.map(() => new Vertex());
    const links = this.#findLinks();
    const media = new Map<readonly IpInterface[], Place>();
    for (const layer of this.#layers) {
      this.#placeOf(layer).isTransit = layer.isForwarding;
      for (const from of layer.interfaces) this.#addEdges(from, links.get(from) ?? [], media);
    }
    this.#paths = new PathFinder(this.#places);
  }

  /** The first hops of all least-cost paths from `layer` to `destination`, in the order of its interfaces. */
  routes(layer: IpLayer, destination: IpAddress): Route[] {
    const target = this.#find(destination);
    if (target === undefined) return [];
    const routes: Route[] = [];
    for (const { to: next, label } of this.#paths.firstEdges(this.#placeOf(layer), target)) {
      const arrivals = label.to ? [label] : this.#paths.firstEdges(next, target).map((edge) => edge.label);
      for (const { to } of arrivals) routes.push(routeBetween(label.from as IpInterface, to as IpInterface));
    }
    return routes;
  }

  /** For a node whose only link is point-to-point: the route over it. As in ns-3, that is its default route. */
  stubRoute(layer: IpLayer): Route | undefined {
    const { from, to } = this.#placeOf(layer).edges[0]?.label ?? {};
    return layer.interfaces.length === 2 && to && from?.device?.isPointToPoint
      ? routeBetween(from, to)
      : undefined;
  }

  #usableInterfaces({ interfaces }: IpLayer): IpInterface[] {
    return interfaces.filter(
      (each) => (this.#isIntact ? each.device !== undefined : each.isWorking) && each.addresses.length > 0,
    );
  }

  #placeOf(layer: IpLayer): Place {
    return this.#places[layer.node.id] as Place;
  }

  /** For each usable interface, all those on its link. */
  #findLinks(): Map<IpInterface, readonly IpInterface[]> {
    const segments = new Segments(this.#isIntact);
    const bySegment = new Map<object, IpInterface[]>();
    const links = new Map<IpInterface, readonly IpInterface[]>();
    for (const member of this.#layers.flatMap((layer) => this.#usableInterfaces(layer))) {
      const segment = segments.of(member.device as NetDevice);
      if (segment === undefined) continue;
      const members = bySegment.get(segment) ?? [];
      members.push(member);
      bySegment.set(segment, members);
      links.set(member, members);
    }
    return links;
  }

  /** A link of more than two is a vertex of its own, which keeps the number of edges linear. */
  #addEdges(
    from: IpInterface,
    members: readonly IpInterface[],
    media: Map<readonly IpInterface[], Place>,
  ): void {
    const place = this.#placeOf(from.ip);
    if (members.length === 2) {
      const to = members[members[0] === from ? 1 : 0] as IpInterface;
      place.edges.push({
        to: this.#placeOf(to.ip),
        cost: from.metric,
        label: { from, to },
        returnCost: to.metric,
      });
    } else if (members.length > 2) {
      const medium = media.get(members) ?? new Vertex();
      if (!media.has(members)) this.#places.push(medium);
      media.set(members, medium);
      place.edges.push({ to: medium, cost: from.metric, label: { from, to: undefined }, returnCost: 0 });
      medium.edges.push({
        to: place,
        cost: 0,
        label: { from: undefined, to: from },
        returnCost: from.metric,
      });
    }
  }

  /** The node that has the address or, failing that, the first one on its network. */
  #find(address: IpAddress): Place | undefined {
    const owner = findNodeByAddress(this.#simulator, address);
    if (owner !== undefined) return this.#places[owner.id];
    if (this.#networks === undefined) {
      this.#networks = new PrefixTable();
      for (const layer of this.#layers) {
        const attached = this.#usableInterfaces(layer).flatMap(({ addresses }) => addresses);
        for (const prefix of [...attached, ...layer.staticRouting.outsideNetworks]) {
          this.#networks.add(prefix, this.#placeOf(layer));
        }
      }
    }
    return this.#networks.find(address);
  }
}
