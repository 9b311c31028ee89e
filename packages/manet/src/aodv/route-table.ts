import type { Simulator } from "@packetloom/core";
import type { Address, Hop } from "../manet-routing.js";
import { lead } from "../wire/words.js";

/** What a node knows of one destination (RFC 3561 §6.2). */
export class AodvRoute {
  readonly destination: Address;
  /** Undefined while the route is invalid. */
  hop: Hop | undefined;
  /** The last known distance, also while the route is invalid. */
  hops = 0;
  sequence: number | undefined;
  /** In nanoseconds. */
  expiresAt = 0;
  /** The neighbours that send through this node to the destination. */
  precursors: Map<Address, Hop> | undefined;

  constructor(destination: Address) {
    this.destination = destination;
  }

  keepUntil(time: number): void {
    if (time > this.expiresAt) this.expiresAt = time;
  }

  addPrecursor(hop: Hop): void {
    this.precursors ??= new Map();
    this.precursors.set(hop.address, hop);
  }

  /** The number rises, so that nothing that was learned through this route can replace it. */
  invalidate(reported?: number): void {
    const next = this.sequence === undefined ? reported : (this.sequence + 1) | 0;
    this.sequence =
      reported !== undefined && next !== undefined && lead(reported, next) > 0 ? reported : next;
    this.hop = this.precursors = undefined;
  }
}

export type ValidRoute = AodvRoute & { readonly hop: Hop };

/**
 * Routes by destination. Unlike the RFC's, it never forgets a sequence number, and raises it when a route merely expires:
 * without both, AODV can loop (van Glabbeek and others, 2013).
 */
export class RouteTable {
  readonly #simulator: Simulator;
  readonly #routes = new Map<Address, AodvRoute>();

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
  }

  get validRoutes(): ValidRoute[] {
    const valid: ValidRoute[] = [];
    for (const route of this.#routes.values())
      if (this.#checked(route).hop !== undefined) valid.push(route as ValidRoute);
    return valid;
  }

  find(destination: Address): AodvRoute | undefined {
    const route = this.#routes.get(destination);
    return route && this.#checked(route);
  }

  findValid(destination: Address): ValidRoute | undefined {
    const route = this.find(destination);
    return route?.hop === undefined ? undefined : (route as ValidRoute);
  }

  /** Takes a route if it is fresher, or as fresh and better. Returns the valid route that there is afterwards, if any. */
  offer(
    destination: Address,
    sequence: number,
    hops: number,
    hop: Hop,
    expiresAt: number,
  ): ValidRoute | undefined {
    const route = this.#open(destination);
    const ahead = route.sequence === undefined ? 1 : lead(sequence, route.sequence);
    if (ahead > 0 || (ahead === 0 && (route.hop === undefined || hops < route.hops))) {
      route.sequence = sequence;
      this.#point(route, hop, hops, expiresAt);
    } else if (ahead === 0 && route.hop?.address === hop.address) {
      route.keepUntil(expiresAt);
    }
    return route.hop && (route as ValidRoute);
  }

  /** A node that is heard is one hop away, whatever its number. */
  addNeighbour(hop: Hop, expiresAt: number): void {
    this.#point(this.#open(hop.address), hop, 1, expiresAt);
  }

  #point(route: AodvRoute, hop: Hop, hops: number, expiresAt: number): void {
    if (route.hop === undefined) route.expiresAt = expiresAt;
    else route.keepUntil(expiresAt);
    // A hop that is as good as the last is not kept, so that it need not outlive its message.
    if (route.hop?.address !== hop.address || route.hop.interface !== hop.interface) route.hop = hop;
    route.hops = hops;
  }

  #open(destination: Address): AodvRoute {
    let route = this.find(destination);
    if (route === undefined) {
      route = new AodvRoute(destination);
      this.#routes.set(destination, route);
    }
    return route;
  }

  #checked(route: AodvRoute): AodvRoute {
    if (route.hop !== undefined && route.expiresAt <= this.#simulator.now) route.invalidate();
    return route;
  }
}
