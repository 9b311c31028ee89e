import type { Simulator } from "@packetloom/core";
import type { Address, Hop } from "../manet-routing.js";
import { type OlsrMessage, WILLINGNESS } from "../wire/olsr.js";
import type { Neighbour } from "./neighbourhood.js";

/** The shortest way to one address. */
export interface Way {
  readonly hop: Hop;
  readonly hops: number;
}

/** Routes, and the time in nanoseconds at which the first fact behind them expires. */
export interface Ways {
  readonly byAddress: ReadonlyMap<Address, Way>;
  readonly validUntil: number;
}

/** Whether 16-bit sequence number `a` is after `b` (RFC 3626 §19). */
function isAfter(a: number, b: number): boolean {
  return (a - b) << 16 > 0;
}

/** What TC and MID messages tell a node of the distant network (§5 and §9), and the routes that follow (§10). */
export class Topology {
  readonly #simulator: Simulator;
  /** By the node that advertises them. */
  readonly #adverts = new Map<
    Address,
    { readonly sequence: number; readonly reaches: readonly Address[]; readonly until: number }
  >();
  /** By the address of an interface. */
  readonly #owners = new Map<Address, { readonly main: Address; readonly until: number }>();

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
  }

  readonly mainOf = (address: Address): Address => {
    const owner = this.#owners.get(address);
    return owner !== undefined && owner.until > this.#simulator.now ? owner.main : address;
  };

  receiveInterfaces({ originator, validity, body }: OlsrMessage): void {
    for (const address of body)
      this.#owners.set(address, { main: originator, until: this.#simulator.now + validity });
  }

  receiveAdvert({ originator, validity, body }: OlsrMessage): void {
    const { now } = this.#simulator;
    const sequence = (body[0] as number) >>> 16;
    const known = this.#adverts.get(originator);
    if (known !== undefined && known.until > now && isAfter(known.sequence, sequence)) return;
    this.#adverts.set(originator, { sequence, reaches: body.slice(1), until: now + validity });
  }

  /** A search in breadth from the symmetric neighbours. */
  findWays(neighbours: readonly Neighbour[], own: readonly Address[]): Ways {
    const { now } = this.#simulator;
    const ways = new Map<Address, Way>();
    let validUntil = Number.POSITIVE_INFINITY;
    const add = (address: Address, hop: Hop, hops: number, until: number): void => {
      if (until <= now || ways.has(address) || own.includes(address)) return;
      ways.set(address, { hop, hops });
      validUntil = Math.min(validUntil, until);
    };
    for (const { address, links } of neighbours)
      for (const { hop, symmetricUntil } of links)
        for (const each of [hop.address, address]) add(each, hop, 1, symmetricUntil);
    for (const { address, willingness, reaches } of neighbours) {
      if (willingness === WILLINGNESS.never) continue;
      for (const [far, until] of reaches) add(far, (ways.get(address) as Way).hop, 2, until);
    }
    // A map is walked in the order of insertion, and so by distance.
    for (const [address, { hop, hops }] of ways) {
      const advert = hops > 1 ? this.#adverts.get(this.mainOf(address)) : undefined;
      for (const far of advert?.reaches ?? []) add(far, hop, hops + 1, advert?.until as number);
    }
    for (const [address, { main, until }] of this.#owners) {
      const way = ways.get(main);
      if (way !== undefined) add(address, way.hop, way.hops, until);
    }
    return { byAddress: ways, validUntil };
  }
}
