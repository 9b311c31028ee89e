import type { Time, Timer } from "@packetloom/core";
import type { UnroutedPacket } from "@packetloom/internet";
import { HeldPackets, type HoldingLimits } from "../held-packets.js";
import { type Address, type Hop, numberOf } from "../manet-routing.js";
import type { RouteReply, RouteRequest } from "../wire/aodv.js";
import { lead } from "../wire/words.js";
import { type AodvNode, RateLimit } from "./aodv-node.js";
import {
  NET_DIAMETER,
  NET_TRAVERSAL_TIME,
  NODE_TRAVERSAL_TIME,
  PATH_DISCOVERY_TIME,
  RREQ_RETRIES,
  TIMEOUT_BUFFER,
  TTL_INCREMENT,
  TTL_START,
  TTL_THRESHOLD,
} from "./constants.js";
import type { ValidRoute } from "./route-table.js";

const MOST_HOPS = 255;

interface Search {
  readonly destination: Address;
  readonly originator: Address;
  readonly timer: Timer;
  /** Of the next request. */
  ttl: number;
  /** How many requests have gone to the whole network. */
  floods: number;
}

/** Finds routes: requests in widening rings, and the replies to them (RFC 3561 §6.3 to §6.7). */
export class Discovery {
  readonly #node: AodvNode;
  readonly #held: HeldPackets;
  readonly #searches = new Map<Address, Search>();
  readonly #limit = new RateLimit();
  /** The requests of this period and of the last, by originator and id. */
  #seen = new Map<Address, number[]>();
  #seenBefore = new Map<Address, number[]>();
  #periodEnd = 0;
  #lastId = 0;
  readonly #firstTtl: number;

  constructor(node: AodvNode, limits: HoldingLimits) {
    this.#node = node;
    // §10 asks for a TTL of at least 2 where there are hellos, so the innermost ring is left out then.
    this.#firstTtl = TTL_START + (node.times.helloInterval > 0 ? TTL_INCREMENT : 0);
    this.#held = new HeldPackets(node.host, limits);
  }

  hold(unrouted: UnroutedPacket): void {
    const destination = numberOf(unrouted.header.destination);
    this.#held.add(unrouted);
    if (this.#searches.has(destination)) return;
    const known = this.#node.table.find(destination);
    const search: Search = {
      destination,
      originator: numberOf(unrouted.header.source),
      timer: this.#node.host.timer(() => this.#ask(search)),
      ttl: known ? known.hops + TTL_INCREMENT : this.#firstTtl,
      floods: 0,
    };
    this.#searches.set(destination, search);
    this.#ask(search);
  }

  /** Sends what waited for a destination to which there is now a route. */
  found(destination: Address): void {
    if (this.#searches.size > 0) this.#conclude(destination, "send");
  }

  receiveRequest(request: RouteRequest, from: Hop, ttl: number): void {
    const node = this.#node;
    const { destination, originator } = request;
    if (node.owns(originator) || request.hops >= MOST_HOPS || this.#isRepeat(request)) return;
    const hops = request.hops + 1;
    const expiresAt =
      node.host.simulator.now +
      2 * Math.max(NODE_TRAVERSAL_TIME, NET_TRAVERSAL_TIME - hops * NODE_TRAVERSAL_TIME);
    const back = node.table.offer(originator, request.originatorSequence, hops, from, expiresAt);
    if (back === undefined) return;
    this.found(originator);
    if (node.owns(destination)) {
      this.#answerForSelf(request, back);
      return;
    }
    const known = node.table.find(destination);
    const wanted = request.destinationSequence;
    const isFresh =
      known?.sequence !== undefined && (wanted === undefined || lead(known.sequence, wanted) >= 0);
    if (
      isFresh &&
      known.hop !== undefined &&
      known.hop.address !== from.address &&
      !request.isForDestinationOnly
    ) {
      this.#tellOf(known as ValidRoute, back);
      if (request.isGratuitous) this.#tellOf(back, known as ValidRoute);
    } else if (ttl > 1) {
      node.broadcast({ ...request, hops, destinationSequence: isFresh ? known.sequence : wanted }, ttl - 1);
    }
  }

  receiveReply(
    { destination, destinationSequence, hops, originator, lifetime }: RouteReply,
    from: Hop,
  ): void {
    const node = this.#node;
    if (node.owns(destination) || hops >= MOST_HOPS) return;
    const route = node.table.offer(
      destination,
      destinationSequence,
      hops + 1,
      from,
      node.host.simulator.now + lifetime * 1e6,
    );
    if (route === undefined) return;
    this.found(destination);
    const back = originator === destination ? undefined : node.table.findValid(originator);
    if (back === undefined) return;
    back.keepUntil(node.host.simulator.now + node.times.activeRouteTimeout);
    // Also if this reply has taught it nothing, since the originator still waits for one.
    this.#tellOf(route, back);
  }

  #answerForSelf({ destination, destinationSequence, originator }: RouteRequest, back: ValidRoute): void {
    const node = this.#node;
    if (destinationSequence !== undefined && lead(destinationSequence, node.sequence) > 0)
      node.sequence = destinationSequence;
    const lifetime = Math.ceil((2 * node.times.activeRouteTimeout) / 1e6);
    node.send(back.hop, {
      type: "reply",
      hops: 0,
      destination,
      destinationSequence: node.sequence,
      originator,
      lifetime,
    });
  }

  /** Sends a reply about `route` on its way to the destination of `towards`. */
  #tellOf(route: ValidRoute, towards: ValidRoute): void {
    const node = this.#node;
    if (route.sequence === undefined) return;
    route.addPrecursor(towards.hop);
    towards.addPrecursor(route.hop);
    node.table.findValid(route.hop.address)?.addPrecursor(towards.hop);
    node.send(towards.hop, {
      type: "reply",
      hops: route.hops,
      destination: route.destination,
      destinationSequence: route.sequence,
      originator: towards.destination,
      lifetime: Math.floor((route.expiresAt - node.host.simulator.now) / 1e6),
    });
  }

  #ask(search: Search): void {
    const node = this.#node;
    const { destination, originator, timer } = search;
    if (search.floods > RREQ_RETRIES || !this.#held.has(destination)) {
      this.#conclude(destination, "drop");
      return;
    }
    const wait = this.#limit.claim(node.host.simulator.now);
    if (wait > 0) {
      timer.start(wait as Time);
      return;
    }
    const isFlood = search.ttl > TTL_THRESHOLD;
    node.broadcast(
      {
        type: "request",
        isGratuitous: true,
        isForDestinationOnly: false,
        hops: 0,
        id: ++this.#lastId,
        destination,
        destinationSequence: node.table.find(destination)?.sequence,
        originator,
        originatorSequence: node.advance(),
      },
      isFlood ? NET_DIAMETER : search.ttl,
    );
    timer.start(
      (isFlood
        ? NET_TRAVERSAL_TIME * 2 ** search.floods++
        : 2 * NODE_TRAVERSAL_TIME * (search.ttl + TIMEOUT_BUFFER)) as Time,
    );
    search.ttl += TTL_INCREMENT;
  }

  #conclude(destination: Address, fate: "send" | "drop"): void {
    this.#searches.get(destination)?.timer.cancel();
    if (this.#searches.delete(destination)) this.#held.release(destination, fate);
  }

  #isRepeat({ originator, id }: RouteRequest): boolean {
    const { now } = this.#node.host.simulator;
    if (now >= this.#periodEnd) {
      this.#seenBefore = this.#seen;
      this.#seen = new Map();
      this.#periodEnd = now + PATH_DISCOVERY_TIME;
    }
    const ids = this.#seen.get(originator);
    if (ids?.includes(id) || this.#seenBefore.get(originator)?.includes(id)) return true;
    if (ids?.push(id) === undefined) this.#seen.set(originator, [id]);
    return false;
  }
}
