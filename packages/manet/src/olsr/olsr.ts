import { formatTime, OptionSet, type Time, type TimeLike } from "@packetloom/core";
import type { IpAddress, IpInterface, UnroutedPacket } from "@packetloom/internet";
import { MANET_DEFAULTS } from "../defaults.js";
import {
  type Address,
  addressOf,
  type Hop,
  type Host,
  ManetRouting,
  positiveTime,
  type RouteEntry,
} from "../manet-routing.js";
import { decodeOlsr, LONGEST_VALIDITY, OLSR_PORT, type OlsrMessage } from "../wire/olsr.js";
import { HELD_INTERVALS, OlsrNode, type OlsrTimes } from "./olsr-node.js";

/** Options of {@link Olsr}. */
export interface OlsrOptions {
  /** A neighbour that is silent for three of these is given up. Default 2 s. */
  readonly helloInterval?: TimeLike | undefined;
  /** Between the messages in which a relay tells the whole network whom it serves. Default 5 s. */
  readonly tcInterval?: TimeLike | undefined;
  /** Whether a frame or an ARP request that a neighbour leaves unanswered breaks the link at once. Default false. */
  readonly linkFeedback?: boolean | undefined;
}

const OPTIONS = new OptionSet<OlsrOptions>("Olsr", {
  helloInterval: "time",
  tcInterval: "time",
  linkFeedback: "other",
});

/** All who hear a packet share its bytes, and so its messages. */
const DECODED = new WeakMap<Uint8Array, OlsrMessage[] | undefined>();

function intervalOf(name: string, time: TimeLike): number {
  const interval = positiveTime(name, time);
  const longest = Math.floor(LONGEST_VALIDITY / HELD_INTERVALS) as Time;
  if (interval > longest)
    throw new RangeError(`${name} can be ${formatTime(longest)} at most, for OLSR's messages to state it`);
  return interval;
}

/** Optimized Link State Routing (RFC 3626): every node keeps a route to every other, and few relays flood the links. */
export class Olsr extends ManetRouting {
  readonly #times: OlsrTimes;
  readonly #hasLinkFeedback: boolean;
  #node: OlsrNode | undefined;
  #hasWarned = false;

  constructor(options: OlsrOptions = {}) {
    super(OLSR_PORT);
    OPTIONS.check(options, undefined, new.target !== Olsr);
    const { olsr } = MANET_DEFAULTS;
    this.#times = {
      helloInterval: intervalOf("helloInterval", options.helloInterval ?? olsr.helloInterval),
      tcInterval: intervalOf("tcInterval", options.tcInterval ?? olsr.tcInterval),
    };
    this.#hasLinkFeedback = options.linkFeedback ?? olsr.linkFeedback;
  }

  override get routes(): RouteEntry[] {
    return Array.from(this.#node?.ways ?? [], ([destination, { hop, hops }]) => ({
      destination: addressOf(destination),
      nextHop: hop.gateway,
      hops,
    }));
  }

  override holdUnrouted(unrouted: UnroutedPacket): boolean {
    const { simulator } = this.ip.node;
    // It takes three HELLOs to choose relays, and then their TC.
    const formedAt = 3 * this.#times.helloInterval + this.#times.tcInterval;
    if (simulator.now < formedAt && !this.#hasWarned) {
      this.#hasWarned = true;
      simulator.log.keep(
        "routes-not-formed",
        `packets were lost while OLSR was still forming its routes; start flows after ${formatTime(formedAt as Time)}, or give the monitor a warm-up`,
        0,
      );
    }
    return super.holdUnrouted(unrouted);
  }

  override neighbourUnreachable(neighbour: IpAddress, _via: IpInterface): void {
    if (this.#hasLinkFeedback) this.#node?.breakLinks(({ gateway }) => gateway.equals(neighbour));
  }

  /** @internal */
  protected override start(host: Host): void {
    this.#node = new OlsrNode(host, this.#times);
  }

  /** @internal */
  protected override nextHop(destination: Address): Hop | undefined {
    return this.#node?.ways.get(destination)?.hop;
  }

  /** @internal */
  protected override receive(bytes: Uint8Array, from: Hop): boolean {
    if (!DECODED.has(bytes)) DECODED.set(bytes, decodeOlsr(bytes));
    const messages = DECODED.get(bytes);
    for (const message of messages ?? []) this.#node?.receive(message, from);
    return messages !== undefined;
  }

  /** @internal */
  protected override lostInterface(lost: IpInterface): void {
    this.#node?.breakLinks((hop) => hop.interface === lost);
  }
}
