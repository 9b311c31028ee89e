import type { Time, Timer } from "@packetloom/core";
import { type Address, addressOf, type Hop, type Host, type RouteEntry } from "../manet-routing.js";
import { ADVERT_SIZE, type Advert, encodeDsdv, UNREACHABLE } from "../wire/dsdv.js";
import { lead } from "../wire/words.js";

/** In nanoseconds. */
export interface DsdvTimes {
  readonly updateInterval: number;
  readonly settlingTime: number;
}

const HELD_INTERVALS = 3;
/** Neighbours that pass an update on at once would collide (RFC 5148). In nanoseconds. */
const MOST_JITTER = 10e6;
const IP_AND_UDP_BYTES = 28;

class Entry {
  readonly destination: Address;
  /** Undefined while the route is broken, which gives it an odd number. */
  hop: Hop | undefined;
  hops = UNREACHABLE;
  sequence = 0;
  renewedAt = 0;
  /** What the neighbours are told, which lags while the route settles. */
  advert: Advert | undefined;
  settling: Timer | undefined;

  constructor(destination: Address) {
    this.destination = destination;
  }
}

/** A node's routes, and the full and incremental updates in which it passes them on. */
export class DistanceTable {
  readonly #host: Host;
  readonly #times: DsdvTimes;
  readonly #onRoute: (destination: Address) => void;
  readonly #entries = new Map<Address, Entry>();
  /** What the next update carries. */
  readonly #news = new Map<Address, Advert>();
  readonly #update: Timer;
  #sequence = 0;

  /** @param onRoute Called when a destination becomes reachable. */
  constructor(host: Host, times: DsdvTimes, onRoute: (destination: Address) => void) {
    this.#host = host;
    this.#times = times;
    this.#onRoute = onRoute;
    this.#update = host.timer(() => this.#sendNews());
    const period = host.timer(() => {
      period.start(times.updateInterval as Time);
      this.#announceAll();
    });
    // It makes itself known at once, and then takes a phase of its own, so that the nodes' updates do not come in step.
    host.timer(() => this.#announceAll()).start(0 as Time);
    period.start(host.jitter(times.updateInterval));
  }

  get routes(): RouteEntry[] {
    return [...this.#entries.values()].flatMap(({ destination, hop, hops }) =>
      hop ? { destination: addressOf(destination), nextHop: hop.gateway, hops } : [],
    );
  }

  nextHop(destination: Address): Hop | undefined {
    return this.#entries.get(destination)?.hop;
  }

  learn({ destination, hops, sequence }: Advert, from: Hop): void {
    if (this.#host.addresses().includes(destination)) {
      // Someone has declared this node unreachable, and only its own next number can undo that.
      if (lead(sequence, this.#sequence) > 0) this.#announceSelf(sequence);
      return;
    }
    const known = this.#entries.get(destination);
    const ahead = known === undefined ? 1 : lead(sequence, known.sequence);
    if (hops === UNREACHABLE) {
      if (ahead > 0 && known?.hop?.address === from.address) this.#break(known, sequence);
      return;
    }
    if (ahead < 0 || (ahead === 0 && hops >= (known as Entry).hops)) return;
    const entry = known ?? new Entry(destination);
    const wasReachable = entry.hop !== undefined;
    this.#entries.set(destination, entry);
    entry.hop = from;
    entry.hops = hops;
    entry.sequence = sequence;
    entry.renewedAt = this.#host.simulator.now;
    if (!wasReachable || hops < (entry.advert as Advert).hops) this.#announce(entry);
    else this.#announceOnceSettled(entry);
    if (!wasReachable) this.#onRoute(destination);
  }

  breakLinks(isBroken: (hop: Hop) => boolean): void {
    for (const entry of this.#entries.values()) if (entry.hop && isBroken(entry.hop)) this.#break(entry);
  }

  #break(entry: Entry, sequence: number = (entry.sequence + 1) | 0): void {
    entry.hop = undefined;
    entry.hops = UNREACHABLE;
    entry.sequence = sequence;
    this.#announce(entry);
  }

  #announceOnceSettled(entry: Entry): void {
    entry.settling ??= this.#host.timer(() => this.#announce(entry));
    if (!entry.settling.isPending) entry.settling.start(this.#times.settlingTime as Time);
  }

  #announce(entry: Entry): void {
    const { destination, hops, sequence } = entry;
    entry.settling?.cancel();
    entry.advert = { destination, hops: Math.min(UNREACHABLE, hops + 1), sequence };
    this.#post(entry.advert);
  }

  #announceSelf(after: number): void {
    this.#sequence = (after + 2) & ~1;
    for (const destination of this.#host.addresses())
      this.#post({ destination, hops: 1, sequence: this.#sequence });
  }

  #announceAll(): void {
    const oldest = this.#host.simulator.now - HELD_INTERVALS * this.#times.updateInterval;
    this.#announceSelf(this.#sequence);
    for (const entry of this.#entries.values()) {
      if (entry.hop === undefined) continue;
      if (entry.renewedAt < oldest) this.#break(entry);
      else this.#post(entry.advert as Advert);
    }
  }

  #post(advert: Advert): void {
    this.#news.set(advert.destination, advert);
    if (!this.#update.isPending) this.#update.start(this.#host.jitter(MOST_JITTER));
  }

  #sendNews(): void {
    const adverts = [...this.#news.values()];
    this.#news.clear();
    for (const via of this.#host.interfaces()) {
      const most = Math.floor((via.mtu - IP_AND_UDP_BYTES) / ADVERT_SIZE);
      for (let at = 0; at < adverts.length; at += most)
        this.#host.send(via, encodeDsdv(adverts.slice(at, at + most)));
    }
  }
}
