import { type AggregateType, type Packet, Topology } from "@packetloom/network";
import { AddressBook } from "../address/address-book.js";
import type { IpAddress } from "../address/ip-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import type { IpLayer } from "../ip/ip-layer.js";
import { type IpHeader, mixBits } from "../wire/ip-header.js";
import { Hop } from "./hop.js";
import type { Route, RoutingProtocol, UnroutedPacket } from "./routing-protocol.js";

/** Traffic from outside can name any number of destinations. */
const MOST_CACHED_ROUTES = 1 << 20;

function marker(): Route {
  return { interface: undefined as never, gateway: undefined };
}

/** The answer for one of the node's own addresses. */
export const LOCAL: Route = marker();
/** The answer for a multicast, broadcast or link-local address, which is never forwarded. */
export const LINK_SCOPED: Route = marker();

type Answer = Route | readonly Route[];

/** The same ways, for a packet that goes on beyond the node at `last`. */
function through(last: IpAddress, answer: Answer): Answer {
  const onward = (route: Route): Route =>
    route.gateway ? route : { interface: route.interface, gateway: last };
  return Array.isArray(answer) ? answer.map(onward) : onward(answer as Route);
}

/** Asks an IP layer's routing protocols in turn, and remembers their answers. */
export class Router {
  readonly #ip: IpLayer;
  readonly #topology: Topology;
  readonly #book: AddressBook;
  /** Highest priority first. */
  #protocols: readonly RoutingProtocol[] = [];
  #cache: Map<IpAddress["key"], Answer> | undefined;
  #cacheVersion = -1;

  constructor(ip: IpLayer) {
    this.#ip = ip;
    this.#topology = ip.node.simulator.shared(Topology);
    this.#book = ip.node.simulator.shared(AddressBook);
  }

  add(protocol: RoutingProtocol, priority: number): void {
    protocol.bindTo(this.#ip, priority);
    const at = this.#protocols.findLastIndex((other) => other.boundPriority >= priority) + 1;
    this.#protocols = this.#protocols.toSpliced(at, 0, protocol);
    this.forgetRoutes();
  }

  find<T extends RoutingProtocol>(type: AggregateType<T>): T | undefined {
    return this.#protocols.find((protocol) => protocol instanceof type) as T | undefined;
  }

  interfaceChanged(changed: IpInterface): void {
    this.forgetRoutes();
    for (const protocol of this.#protocols) protocol.interfaceChanged(changed);
  }

  /** For a change that may alter any node's routes. */
  forgetRoutes(): void {
    this.#topology.version++;
  }

  forgetOwnRoutes(): void {
    this.#ip.datapath.ownRouteChanges++;
  }

  get canHold(): boolean {
    return this.#protocols.some((protocol) => protocol.holdUnrouted !== undefined);
  }

  /** Offers a packet that has no route to each protocol. Returns true if one takes it. */
  offer(unrouted: UnroutedPacket): boolean {
    const { source, destination } = unrouted.header;
    const [from, to] = [this.standInFor(source), this.standInFor(destination)];
    const offered =
      (from ?? to)
        ? {
            ...unrouted,
            header: unrouted.header.with({ source: from ?? source, destination: to ?? destination }),
            incoming: from && this.owns(from) ? undefined : unrouted.incoming,
          }
        : unrouted;
    return this.#protocols.some((protocol) => protocol.holdUnrouted?.(offered));
  }

  /** If a host with that address is attached to a node, the node's address. Protocols are asked about that in its place. */
  standInFor(address: IpAddress): IpAddress | undefined {
    return this.#book.standInFor(address);
  }

  neighbourUnreachable(neighbour: IpAddress, via: IpInterface): void {
    for (const protocol of this.#protocols) protocol.neighbourUnreachable(neighbour, via);
  }

  owns(address: IpAddress): boolean {
    const { node, rules, interfaces } = this.#ip;
    if (address.version !== rules.number) return false;
    if (rules.isLinkLocal(address)) return interfaces.some((candidate) => candidate.hasAddress(address));
    return address.isLoopback || this.#book.ownerOf(address) === node;
  }

  isGroupAddress(address: IpAddress): boolean {
    const ip = this.#ip;
    if (ip.loopback.isGroupAddress(address)) return true;
    // The attached network is found by the table, since a hub can have thousands.
    return (
      !this.#book.ownerOf(address) &&
      (ip.staticRouting.route(address)?.interface.isGroupAddress(address) ?? false)
    );
  }

  /** Where a packet goes, which may be {@link LOCAL} or {@link LINK_SCOPED}. */
  route(
    destination: IpAddress,
    header: IpHeader | undefined,
    packet: Packet | undefined,
    incoming: IpInterface | undefined,
  ): Route | undefined {
    if (this.#cacheVersion !== this.#ip.datapath.routeVersion) this.#clearCache();
    const answer = this.#cache?.get(destination.key) ?? this.#ask(destination, header, packet, incoming);
    return Array.isArray(answer) ? this.#choose(answer, header, packet) : (answer as Route | undefined);
  }

  /** Like {@link route}, and notes the answer in `hop` if it will hold for the flow's next packets. */
  routeInto(
    hop: Hop,
    header: IpHeader,
    packet: Packet,
    incoming: IpInterface | undefined,
  ): Route | undefined {
    const { destination } = header;
    const route = this.route(destination, header, packet, incoming);
    const isLasting = route !== undefined && route !== LINK_SCOPED && this.#cache?.has(destination.key);
    hop.router = isLasting ? this : undefined;
    hop.destination = destination;
    hop.version = this.#cacheVersion;
    hop.isLocal = route === LOCAL;
    if (isLasting) [hop.interface, hop.gateway] = [route.interface, route.gateway];
    if (!hop.isLocal) hop.next ??= new Hop();
    return route;
  }

  /** Makes a real route of the answer for a packet of this node's. */
  forOwnPacket(
    route: Route | undefined,
    destination: IpAddress,
    source: IpAddress | undefined,
  ): Route | undefined {
    if (route === LOCAL) return { interface: this.#ip.loopback, gateway: undefined };
    return route === LINK_SCOPED ? this.#routeOnLink(destination, source) : route;
  }

  /** The way if every link were up; `"unknown"` if there is none now, and a protocol may yet learn one. */
  usualRoute(destination: IpAddress): Route | "unknown" | undefined {
    const answers = this.#protocols.map((protocol) => protocol.usualRoute(destination));
    return answers.find((answer) => typeof answer === "object") ?? answers.find(Boolean);
  }

  /** The link that a broadcast address belongs to; else the source's link, a static route's, or the first. */
  #routeOnLink(destination: IpAddress, source: IpAddress | undefined): Route | undefined {
    const ip = this.#ip;
    if (this.owns(destination)) return { interface: ip.loopback, gateway: undefined };
    const routed = ip.staticRouting.route(destination)?.interface;
    const isDirected = routed?.isGroupAddress(destination) && !ip.loopback.isGroupAddress(destination);
    const sourced =
      source && !isDirected ? ip.interfaces.find((own) => own.device && own.hasAddress(source)) : undefined;
    const outgoing = sourced ?? routed ?? ip.interfaces.find(({ device, isUp }) => device && isUp);
    return outgoing && { interface: outgoing, gateway: undefined };
  }

  /** Each node salts the hash, or all would choose alike and leave most paths unused. */
  #choose(
    routes: readonly Route[],
    header: IpHeader | undefined,
    packet: Packet | undefined,
  ): Route | undefined {
    if (header === undefined || packet === undefined) return routes[0];
    return routes[(mixBits(packet.flowHash(header) ^ mixBits(this.#ip.node.id + 1)) >>> 0) % routes.length];
  }

  #ask(
    destination: IpAddress,
    header: IpHeader | undefined,
    packet: Packet | undefined,
    incoming: IpInterface | undefined,
  ): Answer | undefined {
    if (this.#ip.rules.isLinkLocal(destination)) return this.#remember(destination, LINK_SCOPED);
    if (this.owns(destination)) return this.#remember(destination, LOCAL);
    if (this.isGroupAddress(destination)) return this.#remember(destination, LINK_SCOPED);
    const standIn = this.standInFor(destination);
    const target = standIn && !this.owns(standIn) ? standIn : destination;
    let isCacheable = true;
    for (const protocol of this.#protocols) {
      isCacheable &&= protocol.isCacheable;
      const found = protocol.route(target, header, packet, incoming);
      if (found !== undefined && !(Array.isArray(found) && found.length === 0)) {
        const answer = target === destination ? found : through(target, found);
        return isCacheable ? this.#remember(destination, answer) : answer;
      }
      if (protocol.hasLastWordOn(target)) break;
    }
    return undefined;
  }

  #clearCache(): void {
    this.#cache = undefined;

    this.#cacheVersion = this.#ip.datapath.routeVersion;
  }

  #remember(destination: IpAddress, answer: Answer): Answer {
    if (this.#cache === undefined || this.#cache.size >= MOST_CACHED_ROUTES) this.#cache = new Map();
    this.#cache.set(destination.key, answer);
    return answer;
  }
}
