import type { Time, Timer } from "@packetloom/core";
import type { Address, Hop } from "../manet-routing.js";
import { MOST_UNREACHABLE, type RouteError } from "../wire/aodv.js";
import { type AodvNode, RateLimit } from "./aodv-node.js";
import { ALLOWED_HELLO_LOSS } from "./constants.js";
import type { ValidRoute } from "./route-table.js";

/** Notices broken links, and tells those who used them (RFC 3561 §6.9 to §6.11). */
export class Maintenance {
  readonly #node: AodvNode;
  readonly #limit = new RateLimit();
  /** For each neighbour, until it has been silent for too long. */
  readonly #watches = new Map<Address, Timer>();

  constructor(node: AodvNode) {
    this.#node = node;
  }

  hear(neighbour: Hop): void {
    const { host, times, table } = this.#node;
    table.addNeighbour(neighbour, host.simulator.now + times.activeRouteTimeout);
    if (times.helloInterval === 0) return;
    const { address } = neighbour;
    let watch = this.#watches.get(address);
    if (watch === undefined) {
      watch = host.timer(() => this.breakLinks((hop) => hop.address === address));
      this.#watches.set(address, watch);
    }
    watch.start((ALLOWED_HELLO_LOSS * times.helloInterval) as Time);
  }

  breakLinks(isBroken: (hop: Hop) => boolean): void {
    this.#withdraw(
      this.#node.table.validRoutes.filter(({ hop }) => isBroken(hop)).map((route) => [route, undefined]),
    );
  }

  receiveError({ unreachable }: RouteError, from: Hop): void {
    const { table } = this.#node;
    this.#withdraw(
      unreachable.flatMap(([destination, sequence]) => {
        const route = table.findValid(destination);
        return route?.hop.address === from.address ? [[route, sequence] as const] : [];
      }),
    );
  }

  /** For a packet that it was asked to forward, and could not. */
  reportNoRoute(destination: Address): void {
    this.#report([[destination, this.#node.table.find(destination)?.sequence ?? 0]], undefined);
  }

  #withdraw(routes: readonly (readonly [route: ValidRoute, reported: number | undefined])[]): void {
    const users = new Map<Address, Hop>();
    const unreachable: [Address, number][] = [];
    for (const [route, reported] of routes) {
      const { precursors } = route;
      route.invalidate(reported);
      if (precursors === undefined) continue;
      for (const [address, hop] of precursors) users.set(address, hop);
      unreachable.push([route.destination, route.sequence ?? 0]);
    }
    for (let at = 0; at < unreachable.length; at += MOST_UNREACHABLE)
      this.#report(
        unreachable.slice(at, at + MOST_UNREACHABLE),
        users.size === 1 ? [...users.values()][0] : undefined,
      );
  }

  #report(unreachable: RouteError["unreachable"], onlyUser: Hop | undefined): void {
    const node = this.#node;
    if (this.#limit.claim(node.host.simulator.now) > 0) return;
    if (onlyUser === undefined) node.broadcast({ type: "error", unreachable }, 1);
    else node.send(onlyUser, { type: "error", unreachable });
  }
}
