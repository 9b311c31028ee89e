import { checkInteger, OptionSet, type TimeLike, toTime } from "@packetloom/core";
import type { IpAddress, IpHeader, IpInterface, UnroutedPacket } from "@packetloom/internet";
import { MANET_DEFAULTS } from "../defaults.js";
import type { HoldingLimits } from "../held-packets.js";
import {
  type Address,
  addressOf,
  type Hop,
  type Host,
  ManetRouting,
  numberOf,
  positiveTime,
  type RouteEntry,
} from "../manet-routing.js";
import { AODV_PORT, decodeAodv } from "../wire/aodv.js";
import { AodvNode, type AodvTimes } from "./aodv-node.js";
import { Discovery } from "./discovery.js";
import { Maintenance } from "./maintenance.js";

/** Options of {@link Aodv}. */
export interface AodvOptions {
  /** A neighbour that is silent for twice as long is given up. With 0 there are no hellos. Default 1 s. */
  readonly helloInterval?: TimeLike | undefined;
  /** How long an unused route stays valid. Default 3 s. */
  readonly activeRouteTimeout?: TimeLike | undefined;
  /** Whether a frame or an ARP request that a neighbour leaves unanswered breaks the link at once. Default false. */
  readonly linkFeedback?: boolean | undefined;
  /** How many packets may wait for routes. Default 64. */
  readonly queue?: number | undefined;
  /** How long each may wait. Default 30 s. */
  readonly queueLifetime?: TimeLike | undefined;
}

const OPTIONS = new OptionSet<AodvOptions>("Aodv", {
  helloInterval: "time",
  activeRouteTimeout: "time",
  linkFeedback: "other",
  queue: "other",
  queueLifetime: "time",
});

/** Ad hoc On-Demand Distance Vector routing (RFC 3561): a node looks for a route only when it has a packet for it. */
export class Aodv extends ManetRouting {
  readonly #times: AodvTimes;
  readonly #limits: HoldingLimits;
  readonly #hasLinkFeedback: boolean;
  #node: AodvNode | undefined;
  #discovery: Discovery | undefined;
  #maintenance: Maintenance | undefined;

  constructor(options: AodvOptions = {}) {
    super(AODV_PORT);
    OPTIONS.check(options, undefined, new.target !== Aodv);
    const { helloInterval, activeRouteTimeout, linkFeedback, queue, queueLifetime } = {
      ...MANET_DEFAULTS.aodv,
      ...OPTIONS.pick(options),
    };
    this.#times = {
      helloInterval: toTime(helloInterval as TimeLike),
      activeRouteTimeout: positiveTime("activeRouteTimeout", activeRouteTimeout as TimeLike),
    };
    const most = checkInteger("queue", queue as number, 1);
    this.#limits = {
      inAll: most,
      forEach: most,
      lifetime: positiveTime("queueLifetime", queueLifetime as TimeLike),
    };
    this.#hasLinkFeedback = linkFeedback === true;
  }

  override get routes(): RouteEntry[] {
    return (this.#node?.table.validRoutes ?? []).map(({ destination, hop, hops }) => ({
      destination: addressOf(destination),
      nextHop: hop.gateway,
      hops,
    }));
  }

  override holdUnrouted(unrouted: UnroutedPacket): boolean {
    if (unrouted.incoming === undefined) {
      this.#discovery?.hold(unrouted);
    } else {
      unrouted.drop();
      this.#maintenance?.reportNoRoute(numberOf(unrouted.header.destination));
    }
    return true;
  }

  override neighbourUnreachable(neighbour: IpAddress, _via: IpInterface): void {
    if (this.#hasLinkFeedback) this.#maintenance?.breakLinks(({ gateway }) => gateway.equals(neighbour));
  }

  /** @internal */
  protected override start(host: Host): void {
    this.#node = new AodvNode(host, this.#times);
    this.#discovery = new Discovery(this.#node, this.#limits);
    this.#maintenance = new Maintenance(this.#node);
    this.ip.localDeliver.connect(({ source, destination }) => {
      if (this.#node?.owns(numberOf(destination))) this.#use(numberOf(source));
    });
  }

  /** @internal */
  protected override nextHop(destination: Address, header: IpHeader | undefined): Hop | undefined {
    if (header === undefined) return this.#node?.table.findValid(destination)?.hop;
    const hop = this.#use(destination);
    if (hop !== undefined) this.#use(numberOf(header.source));
    return hop;
  }

  /** @internal */
  protected override receive(bytes: Uint8Array, from: Hop, ttl: number): boolean {
    const message = decodeAodv(bytes);
    if (message === undefined) return false;
    const [discovery, maintenance] = [this.#discovery as Discovery, this.#maintenance as Maintenance];
    maintenance.hear(from);
    discovery.found(from.address);
    if (message === "ignored") return true;
    if (message.type === "request") discovery.receiveRequest(message, from, ttl);
    else if (message.type === "reply") discovery.receiveReply(message, from);
    else maintenance.receiveError(message, from);
    return true;
  }

  /** @internal */
  protected override lostInterface(lost: IpInterface): void {
    this.#maintenance?.breakLinks((hop) => hop.interface === lost);
  }

  /** §6.2: using a route keeps it alive, and the route to its next hop too. */
  #use(destination: Address): Hop | undefined {
    const { table, host } = this.#node as AodvNode;
    const route = table.findValid(destination);
    if (route === undefined) return undefined;
    const until = host.simulator.now + this.#times.activeRouteTimeout;
    route.keepUntil(until);
    table.findValid(route.hop.address)?.keepUntil(until);
    return route.hop;
  }
}
