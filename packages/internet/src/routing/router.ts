import type { AggregateType, Packet } from "@packetloom/network";
import { AddressBook } from "../address/address-book.js";
import type { IpAddress } from "../address/ip-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import type { IpLayer } from "../ip/ip-layer.js";
import { Topology } from "../ip/topology.js";
import type { IpHeader } from "../wire/ip-header.js";
import type { Route, RoutingProtocol } from "./routing-protocol.js";

/** Traffic from outside can name any number of destinations. */
const MOST_CACHED_ROUTES = 1 << 20;

/** Asks an IP layer's routing protocols in turn, and remembers their answers. Local addresses route to loopback. */
export class Router {
  readonly #ip: IpLayer;
  readonly #topology: Topology;
  readonly #protocols: { readonly protocol: RoutingProtocol; readonly priority: number }[] = [];
  #cache: Map<IpAddress["key"], Route> | undefined;
  #cacheVersion = -1;
  // Hosts mostly see one destination many times in a row; this spares them the map.
  #lastDestination: IpAddress | undefined;
  #lastRoute: Route | undefined;

  constructor(ip: IpLayer) {
    this.#ip = ip;
    this.#topology = ip.node.simulator.shared(Topology);
  }

  add(protocol: RoutingProtocol, priority: number): void {
    protocol.bindTo(this.#ip);
    this.#protocols.push({ protocol, priority });
    this.#protocols.sort((a, b) => b.priority - a.priority);
    this.forgetRoutes();
  }

  find<T extends RoutingProtocol>(type: AggregateType<T>): T | undefined {
    return this.#protocols.find(({ protocol }) => protocol instanceof type)?.protocol as T | undefined;
  }

  interfaceChanged(changed: IpInterface): void {
    this.forgetRoutes();
    for (const { protocol } of this.#protocols) protocol.interfaceChanged(changed);
  }

  forgetRoutes(): void {
    this.#topology.version++;
  }

  owns(address: IpAddress): boolean {
    const { node } = this.#ip;
    return address.isLoopback || node.simulator.shared(AddressBook).ownerOf(address) === node;
  }

  route(
    destination: IpAddress,
    header: IpHeader | undefined,
    packet: Packet | undefined,
    incoming: IpInterface | undefined,
  ): Route | undefined {
    if (this.#cacheVersion !== this.#topology.version) this.#clearCache();
    if (destination === this.#lastDestination) return this.#lastRoute;
    const cached = this.#cache?.get(destination.key);
    if (cached === undefined) return this.#ask(destination, header, packet, incoming);
    this.#lastDestination = destination;
    this.#lastRoute = cached;
    return cached;
  }

  #ask(
    destination: IpAddress,
    header: IpHeader | undefined,
    packet: Packet | undefined,
    incoming: IpInterface | undefined,
  ): Route | undefined {
    if (this.owns(destination))
      return this.#remember(destination, { interface: this.#ip.loopback, gateway: undefined });
    let isCacheable = true;
    for (const { protocol } of this.#protocols) {
      isCacheable &&= protocol.isCacheable;
      const route = protocol.route(destination, header, packet, incoming);
      if (route !== undefined) return isCacheable ? this.#remember(destination, route) : route;
    }
    return undefined;
  }

  #clearCache(): void {
    this.#cache = undefined;
    this.#lastDestination = undefined;
    this.#cacheVersion = this.#topology.version;
  }

  #remember(destination: IpAddress, route: Route): Route {
    if (this.#cache === undefined || this.#cache.size >= MOST_CACHED_ROUTES) this.#cache = new Map();
    this.#cache.set(destination.key, route);
    return route;
  }
}
