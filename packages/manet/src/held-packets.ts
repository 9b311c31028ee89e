import type { Time, Timer } from "@packetloom/core";
import type { UnroutedPacket } from "@packetloom/internet";
import { type Address, type Host, numberOf } from "./manet-routing.js";

interface Held {
  readonly unrouted: UnroutedPacket;
  readonly destination: Address;
  readonly expiresAt: number;
}

/** How many packets may wait, and for how many nanoseconds. */
export interface HoldingLimits {
  readonly inAll: number;
  readonly forEach: number;
  readonly lifetime: number;
}

/** A node's own packets that wait for a route. When there is no room, the oldest is dropped. */
export class HeldPackets {
  readonly #host: Host;
  readonly #limits: HoldingLimits;
  readonly #timer: Timer;
  #held: Held[] = [];

  constructor(host: Host, limits: HoldingLimits) {
    this.#host = host;
    this.#limits = limits;
    this.#timer = host.timer(() => {
      for (const { unrouted } of this.#take(({ expiresAt }) => expiresAt <= host.simulator.now))
        unrouted.drop();
    });
  }

  add(unrouted: UnroutedPacket): void {
    const { inAll, forEach, lifetime } = this.#limits;
    const destination = numberOf(unrouted.header.destination);
    this.#held.push({ unrouted, destination, expiresAt: this.#host.simulator.now + lifetime });
    const alike = this.#held.filter((held) => held.destination === destination);
    const surplus = alike.length > forEach ? alike[0] : this.#held.length > inAll ? this.#held[0] : undefined;
    for (const held of this.#take((other) => other === surplus)) held.unrouted.drop();
  }

  has(destination: Address): boolean {
    return this.#held.some((held) => held.destination === destination);
  }

  /** Sends, or drops, all that wait for one destination. */
  release(destination: Address, fate: "send" | "drop"): void {
    if (!this.has(destination)) return;
    for (const { unrouted } of this.#take((held) => held.destination === destination)) unrouted[fate]();
  }

  #take(isTaken: (held: Held) => boolean): Held[] {
    const taken = this.#held.filter(isTaken);
    this.#held = this.#held.filter((held) => !isTaken(held));
    const [oldest] = this.#held;
    if (oldest === undefined) this.#timer.cancel();
    else this.#timer.start((oldest.expiresAt - this.#host.simulator.now) as Time);
    return taken;
  }
}
