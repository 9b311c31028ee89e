import { checkInteger, OptionSet, type TimeLike, toTime } from "@packetloom/core";
import type { IpAddress, IpInterface, UnroutedPacket } from "@packetloom/internet";
import { MANET_DEFAULTS } from "../defaults.js";
import { HeldPackets, type HoldingLimits } from "../held-packets.js";
import {
  type Address,
  type Hop,
  type Host,
  ManetRouting,
  positiveTime,
  type RouteEntry,
} from "../manet-routing.js";
import { DSDV_PORT, decodeDsdv } from "../wire/dsdv.js";
import { DistanceTable, type DsdvTimes } from "./distance-table.js";

/** Options of {@link Dsdv}. */
export interface DsdvOptions {
  /** Between a node's full updates. A route that is not renewed for three of these is broken. Default 15 s. */
  readonly updateInterval?: TimeLike | undefined;
  /** How long a route that has grown longer is kept back, in case a shorter one follows. Default 5 s. */
  readonly settlingTime?: TimeLike | undefined;
  /** Whether a frame or an ARP request that a neighbour leaves unanswered breaks the link at once. Default false. */
  readonly linkFeedback?: boolean | undefined;
  /** How many packets may wait for a route, for each destination. Default 5. */
  readonly queue?: number | undefined;
  /** How long each may wait. Default 30 s. */
  readonly queueLifetime?: TimeLike | undefined;
}

const OPTIONS = new OptionSet<DsdvOptions>("Dsdv", {
  updateInterval: "time",
  settlingTime: "time",
  linkFeedback: "other",
  queue: "other",
  queueLifetime: "time",
});

/** The queues of this many destinations can be full at once. */
const MOST_WAITING_DESTINATIONS = 100;

/** Destination-Sequenced Distance Vector routing (Perkins and Bhagwat, 1994): each node tells its neighbours its whole table. */
export class Dsdv extends ManetRouting {
  readonly #times: DsdvTimes;
  readonly #limits: HoldingLimits;
  readonly #hasLinkFeedback: boolean;
  #table: DistanceTable | undefined;
  #held: HeldPackets | undefined;

  constructor(options: DsdvOptions = {}) {
    super(DSDV_PORT);
    OPTIONS.check(options, undefined, new.target !== Dsdv);
    const { updateInterval, settlingTime, linkFeedback, queue, queueLifetime } = {
      ...MANET_DEFAULTS.dsdv,
      ...OPTIONS.pick(options),
    };
    this.#times = {
      updateInterval: positiveTime("updateInterval", updateInterval as TimeLike),
      settlingTime: toTime(settlingTime as TimeLike),
    };
    const forEach = checkInteger("queue", queue as number, 0);
    this.#limits = {
      inAll: MOST_WAITING_DESTINATIONS * forEach,
      forEach,
      lifetime: positiveTime("queueLifetime", queueLifetime as TimeLike),
    };
    this.#hasLinkFeedback = linkFeedback === true;
  }

  override get routes(): RouteEntry[] {
    return this.#table?.routes ?? [];
  }

  override holdUnrouted(unrouted: UnroutedPacket): boolean {
    if (unrouted.incoming === undefined) this.#held?.add(unrouted);
    else unrouted.drop();
    return true;
  }

  override neighbourUnreachable(neighbour: IpAddress, _via: IpInterface): void {
    if (this.#hasLinkFeedback) this.#table?.breakLinks(({ gateway }) => gateway.equals(neighbour));
  }

  /** @internal */
  protected override start(host: Host): void {
    const held = new HeldPackets(host, this.#limits);
    this.#held = held;
    this.#table = new DistanceTable(host, this.#times, (destination) => held.release(destination, "send"));
  }

  /** @internal */
  protected override nextHop(destination: Address): Hop | undefined {
    return this.#table?.nextHop(destination);
  }

  /** @internal */
  protected override receive(bytes: Uint8Array, from: Hop): boolean {
    const adverts = decodeDsdv(bytes);
    for (const advert of adverts ?? []) this.#table?.learn(advert, from);
    return adverts !== undefined;
  }

  /** @internal */
  protected override lostInterface(lost: IpInterface): void {
    this.#table?.breakLinks((hop) => hop.interface === lost);
  }
}
