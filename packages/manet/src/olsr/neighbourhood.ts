import type { IpInterface } from "@packetloom/internet";
import { type Address, type Hop, type Host, ownAddressOn } from "../manet-routing.js";
import { type HelloLink, LINK_TYPE, linksOf, NEIGHBOUR_TYPE, type OlsrMessage } from "../wire/olsr.js";
import { chooseRelays } from "./relays.js";

/** One interface of a neighbour, as one of ours hears it (RFC 3626 §4.2.1). Times are in nanoseconds. */
export interface Link {
  readonly hop: Hop;
  symmetricUntil: number;
  heardUntil: number;
  /** Until then it is reported as lost. */
  keptUntil: number;
}

/** A node that is heard directly (§4.3). */
export class Neighbour {
  readonly address: Address;
  links: Link[] = [];
  willingness = 0;
  /** Its own neighbours, and until when. */
  readonly reaches = new Map<Address, number>();
  /** Until when it has this node as one of its relays. */
  selectsUntil = 0;

  constructor(address: Address) {
    this.address = address;
  }

  /** A link that works both ways, if there is one. */
  linkAt(now: number, via?: IpInterface): Link | undefined {
    return this.links.find(
      (link) => link.symmetricUntil > now && (via === undefined || link.hop.interface === via),
    );
  }
}

/** What HELLO messages tell a node: its neighbours, theirs, and who relays for whom (§6 to §8). Each fact is checked for age as it is read. */
export class Neighbourhood {
  readonly #host: Host;
  readonly #holdTime: number;
  readonly #neighbours = new Map<Address, Neighbour>();

  constructor(host: Host, holdTime: number) {
    this.#host = host;
    this.#holdTime = holdTime;
  }

  get symmetric(): Neighbour[] {
    const { now } = this.#host.simulator;
    return [...this.#neighbours.values()].filter((neighbour) => neighbour.linkAt(now));
  }

  /** The main addresses of those that have chosen this node as a relay. */
  get selectors(): Address[] {
    const { now } = this.#host.simulator;
    return this.symmetric.flatMap(({ address, selectsUntil }) => (selectsUntil > now ? address : []));
  }

  /** The symmetric neighbour that sent a packet, if it is one. */
  senderOf(from: Hop): Neighbour | undefined {
    const owns = ({ links }: Neighbour): boolean => links.some(({ hop }) => hop.address === from.address);
    const neighbour = this.#neighbours.get(from.address) ?? [...this.#neighbours.values()].find(owns);
    return neighbour?.linkAt(this.#host.simulator.now) && neighbour;
  }

  receiveHello(
    { originator, validity, body }: OlsrMessage,
    from: Hop,
    mainOf: (address: Address) => Address,
  ): void {
    const { now } = this.#host.simulator;
    const own = this.#host.addresses();
    const listed = linksOf(body) as HelloLink[];
    const neighbour = this.#neighbours.get(originator) ?? new Neighbour(originator);
    this.#neighbours.set(originator, neighbour);
    neighbour.willingness = (body[0] as number) & 255;
    // §8.5: what it said before it was lost no longer counts.
    if (!neighbour.linkAt(now)) neighbour.reaches.clear();
    neighbour.selectsUntil = listed.some(
      (each) => each.neighbour === NEIGHBOUR_TYPE.relay && own.includes(each.address),
    )
      ? now + validity
      : 0;
    const local = ownAddressOn(from.interface);
    this.#senseLink(neighbour, from, now + validity, listed.find(({ address }) => address === local)?.link);
    if (!neighbour.linkAt(now)) return;
    for (const { address, neighbour: type } of listed) {
      if (type === NEIGHBOUR_TYPE.none) neighbour.reaches.delete(mainOf(address));
      else if (!own.includes(address)) neighbour.reaches.set(mainOf(address), now + validity);
    }
  }

  /** §13: a link that has failed is reported as lost. */
  breakLinks(isBroken: (hop: Hop) => boolean): void {
    for (const { links } of this.#neighbours.values())
      for (const link of links) if (isBroken(link.hop)) link.symmetricUntil = link.heardUntil = 0;
  }

  /** What each interface's HELLO lists (§6.2), with the relays chosen afresh. */
  hellos(): [via: IpInterface, links: HelloLink[]][] {
    const { now } = this.#host.simulator;
    this.#forgetOld(now);
    const interfaces = this.#host.interfaces();
    const { symmetric } = this;
    const relays = new Set(
      interfaces.flatMap((via) =>
        chooseRelays(
          symmetric.filter((each) => each.linkAt(now, via)),
          symmetric,
        ),
      ),
    );
    const list = (neighbour: Neighbour, via: IpInterface): HelloLink[] => {
      const type = relays.has(neighbour)
        ? NEIGHBOUR_TYPE.relay
        : neighbour.linkAt(now)
          ? NEIGHBOUR_TYPE.symmetric
          : NEIGHBOUR_TYPE.none;
      const links = neighbour.links.filter(({ hop }) => hop.interface === via);
      if (links.length === 0)
        return [{ address: neighbour.address, link: LINK_TYPE.unspecified, neighbour: type }];
      return links.map(({ hop, symmetricUntil, heardUntil }) => ({
        address: hop.address,
        link:
          symmetricUntil > now
            ? LINK_TYPE.symmetric
            : heardUntil > now
              ? LINK_TYPE.asymmetric
              : LINK_TYPE.lost,
        neighbour: type,
      }));
    };
    return interfaces.map((via) => [
      via,
      [...this.#neighbours.values()].flatMap((neighbour) => list(neighbour, via)),
    ]);
  }

  /** §7.1.1. `status` is what the neighbour says of the link. */
  #senseLink(neighbour: Neighbour, from: Hop, until: number, status: number | undefined): void {
    let link = neighbour.links.find(
      ({ hop }) => hop.address === from.address && hop.interface === from.interface,
    );
    if (link === undefined) {
      link = { hop: from, symmetricUntil: 0, heardUntil: 0, keptUntil: 0 };
      neighbour.links.push(link);
    }
    link.heardUntil = until;
    if (status === LINK_TYPE.lost) link.symmetricUntil = 0;
    else if (status === LINK_TYPE.symmetric || status === LINK_TYPE.asymmetric) link.symmetricUntil = until;
    link.keptUntil = Math.max(link.keptUntil, until, link.symmetricUntil + this.#holdTime);
  }

  #forgetOld(now: number): void {
    for (const neighbour of this.#neighbours.values()) {
      neighbour.links = neighbour.links.filter(({ keptUntil }) => keptUntil > now);
      if (neighbour.links.length === 0) this.#neighbours.delete(neighbour.address);
      for (const [address, until] of neighbour.reaches) if (until <= now) neighbour.reaches.delete(address);
    }
  }
}
