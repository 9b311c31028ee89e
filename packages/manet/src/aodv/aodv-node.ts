import { Ring, type Time, type Timer } from "@packetloom/core";
import { type Address, type Hop, type Host, ownAddressOn } from "../manet-routing.js";
import { type AodvMessage, encodeAodv } from "../wire/aodv.js";
import { ALLOWED_HELLO_LOSS, MOST_JITTER, RATE_LIMIT } from "./constants.js";
import { RouteTable } from "./route-table.js";

/** In nanoseconds. */
export interface AodvTimes {
  /** With 0 it sends none. */
  readonly helloInterval: number;
  readonly activeRouteTimeout: number;
}

/** Lets through at most {@link RATE_LIMIT} messages in any second. */
export class RateLimit {
  readonly #times = new Ring<number>();

  /** Returns 0 and counts a message, or else how many nanoseconds it must wait. */
  claim(now: number): number {
    const wait = this.#times.length < RATE_LIMIT ? 0 : (this.#times.peek() as number) + 1e9 - now;
    if (wait > 0) return wait;
    if (this.#times.length === RATE_LIMIT) this.#times.shift();
    this.#times.push(now);
    return 0;
  }
}

/** What discovery and maintenance share: a node's table, its sequence number, and its hellos. */
export class AodvNode {
  readonly host: Host;
  readonly times: AodvTimes;
  readonly table: RouteTable;
  sequence = 0;
  readonly #hello: Timer;

  constructor(host: Host, times: AodvTimes) {
    this.host = host;
    this.times = times;
    this.table = new RouteTable(host.simulator);
    this.#hello = host.timer(() => this.#sendHellos());
    if (times.helloInterval > 0) this.#hello.start(host.jitter(times.helloInterval));
  }

  owns(address: Address): boolean {
    return this.host.addresses().includes(address);
  }

  /** Raises its own number, and returns it. */
  advance(): number {
    this.sequence = (this.sequence + 1) | 0;
    return this.sequence;
  }

  send(to: Hop, message: AodvMessage): void {
    this.host.send(to, encodeAodv(message));
  }

  /** Sends to all neighbours, after a short random wait. */
  broadcast(message: AodvMessage, ttl: number): void {
    const { host } = this;
    const bytes = encodeAodv(message);
    host.simulator.schedule(host.jitter(MOST_JITTER), () => {
      for (const via of host.interfaces()) host.send(via, bytes, ttl);
      this.#putOffHello();
    });
  }

  /** §6.9: any broadcast does the job of a hello. */
  #putOffHello(): void {
    const { helloInterval } = this.times;
    // Neighbours raise their copy of the number whenever their route lapses, and the true one must keep ahead.
    this.advance();
    if (helloInterval > 0)
      this.#hello.start((helloInterval - this.host.jitter(Math.min(MOST_JITTER, helloInterval / 4))) as Time);
  }

  #sendHellos(): void {
    this.#putOffHello();
    const lifetime = Math.ceil((ALLOWED_HELLO_LOSS * this.times.helloInterval) / 1e6);
    for (const via of this.host.interfaces()) {
      const own = ownAddressOn(via);
      this.host.send(
        via,
        encodeAodv({
          type: "reply",
          hops: 0,
          destination: own,
          destinationSequence: this.sequence,
          originator: own,
          lifetime,
        }),
      );
    }
  }
}
