import type { Time } from "@packetloom/core";
import type { IpInterface } from "@packetloom/internet";
import type { Address, Hop, Host } from "../manet-routing.js";
import { helloBody, MESSAGE_TYPE, type OlsrMessage } from "../wire/olsr.js";
import { Neighbourhood } from "./neighbourhood.js";
import { Outbox } from "./outbox.js";
import { Topology, type Way, type Ways } from "./topology.js";

/** In nanoseconds. */
export interface OlsrTimes {
  readonly helloInterval: number;
  readonly tcInterval: number;
}

/** RFC 3626 §18.3: what a message says holds for this many of its intervals. */
export const HELD_INTERVALS = 3;
const DUPLICATE_HOLD_TIME = 30e9;
const WHOLE_NETWORK = 255;

/** The interfaces on which a message has come, or `"forwarded"`. */
type Sightings = Map<number, IpInterface[] | "forwarded">;

/** One node's part in OLSR: it sends its messages, floods the others', and keeps the routes that follow. */
export class OlsrNode {
  readonly #host: Host;
  readonly #times: OlsrTimes;
  readonly #neighbourhood: Neighbourhood;
  readonly #topology: Topology;
  readonly #outbox: Outbox;
  /** The messages of this period and of the last. */
  #seen: Sightings = new Map();
  #seenBefore: Sightings = new Map();
  #ways: Ways | undefined;
  #messageSequence = 0;
  #advertSequence = 0;
  #advertised = "";
  /** §9.3: once it has no selectors, it says so for as long as its last advert holds. */
  #advertiseUntil = 0;

  constructor(host: Host, times: OlsrTimes) {
    this.#host = host;
    this.#times = times;
    this.#neighbourhood = new Neighbourhood(host, HELD_INTERVALS * times.helloInterval);
    this.#topology = new Topology(host.simulator);
    this.#outbox = new Outbox(host, times.helloInterval / 4);
    // §3.5: jitter shortens the interval, so that a link outlives two lost HELLOs.
    const hello = host.timer(() => {
      hello.start((times.helloInterval - host.jitter(times.helloInterval / 4)) as Time);
      this.#sendHellos();
      this.#outbox.flush();
    });
    hello.start(host.jitter(times.helloInterval / 4));
    this.#repeat(times.tcInterval, () => this.#sendTopology());
    this.#repeat(DUPLICATE_HOLD_TIME, () => {
      [this.#seenBefore, this.#seen] = [this.#seen, new Map()];
    });
  }

  /** Worked out only when asked for after a change. */
  get ways(): ReadonlyMap<Address, Way> {
    if (this.#ways === undefined || this.#ways.validUntil <= this.#host.simulator.now)
      this.#ways = this.#topology.findWays(this.#neighbourhood.symmetric, this.#host.addresses());
    return this.#ways.byAddress;
  }

  breakLinks(isBroken: (hop: Hop) => boolean): void {
    this.#neighbourhood.breakLinks(isBroken);
    this.#ways = undefined;
  }

  /** §3.4. */
  receive(message: OlsrMessage, from: Hop): void {
    if (message.ttl === 0 || this.#host.addresses().includes(message.originator)) return;
    if (message.type === MESSAGE_TYPE.hello) {
      this.#neighbourhood.receiveHello(message, from, this.#topology.mainOf);
      this.#ways = undefined;
      return;
    }
    const key = message.originator * 65536 + message.sequence;
    const seen = this.#seen.get(key) ?? this.#seenBefore.get(key);
    if (seen === "forwarded" || seen?.includes(from.interface)) return;
    const sender = this.#neighbourhood.senderOf(from);
    if (sender === undefined) return;
    if (seen === undefined) {
      if (message.type === MESSAGE_TYPE.topology) this.#topology.receiveAdvert(message);
      else if (message.type === MESSAGE_TYPE.interfaces) this.#topology.receiveInterfaces(message);
      this.#ways = undefined;
    }
    const isRelayed = sender.selectsUntil > this.#host.simulator.now && message.ttl > 1;
    this.#seen.set(key, isRelayed ? "forwarded" : [...(seen ?? []), from.interface]);
    if (isRelayed) this.#outbox.add({ ...message, ttl: message.ttl - 1, hops: (message.hops + 1) & 255 });
  }

  #repeat(interval: number, action: () => void): void {
    const timer = this.#host.timer(() => {
      timer.start(interval as Time);
      action();
    });
    timer.start(0 as Time);
  }

  #originate(type: number, interval: number, body: readonly number[], only?: IpInterface): void {
    const [originator] = this.#host.addresses();
    if (originator === undefined) return;
    const sequence = this.#messageSequence++ & 0xffff;
    this.#outbox.add(
      {
        type,
        validity: HELD_INTERVALS * interval,
        originator,
        ttl: only ? 1 : WHOLE_NETWORK,
        hops: 0,
        sequence,
        body,
      },
      only,
    );
  }

  #sendHellos(): void {
    const { helloInterval } = this.#times;
    for (const [via, links] of this.#neighbourhood.hellos())
      this.#originate(MESSAGE_TYPE.hello, helloInterval, helloBody(helloInterval, links), via);
  }

  #sendTopology(): void {
    const { now } = this.#host.simulator;
    const { tcInterval } = this.#times;
    const others = this.#host.addresses().slice(1);
    if (others.length > 0) this.#originate(MESSAGE_TYPE.interfaces, tcInterval, others);
    const selectors = this.#neighbourhood.selectors.sort((a, b) => a - b);
    if (String(selectors) !== this.#advertised) this.#advertSequence++;
    this.#advertised = String(selectors);
    if (selectors.length > 0) this.#advertiseUntil = now + HELD_INTERVALS * tcInterval;
    if (now < this.#advertiseUntil)
      this.#originate(MESSAGE_TYPE.topology, tcInterval, [this.#advertSequence << 16, ...selectors]);
  }
}
