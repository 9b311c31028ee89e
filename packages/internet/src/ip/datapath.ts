import type { Time } from "@packetloom/core";
import { type DropReason, type MacAddress, type Packet, Topology } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import type { Hop } from "../routing/hop.js";
import { LINK_SCOPED, LOCAL, type Router } from "../routing/router.js";
import type { Route } from "../routing/routing-protocol.js";
import { IpHeader } from "../wire/ip-header.js";
import { examineAtDestination, isExtension, NO_NEXT_HEADER, unknownHeader } from "../wire/ipv6-extensions.js";
import { decodeArrival, decodeInnerExtensions } from "./arrival.js";
import { fragment } from "./fragmentation.js";
import type { IpInterface } from "./ip-interface.js";
import type { IpHandler, IpLayer, IpSendOptions } from "./ip-layer.js";
import type { IpVersion } from "./ip-version.js";
import { PathMtuCache } from "./path-mtu-cache.js";
import { type Piece, Reassembly } from "./reassembly.js";

/** What an IP layer does with each packet: send, forward, or deliver. */
export class Datapath {
  // What forwarding reads comes first, to share a cache line.
  isForwarding = true;
  /** How often this node's protocols have changed their routes. */
  ownRouteChanges = 0;
  readonly #router: Router;
  readonly #topology: Topology;
  readonly #Header: IpVersion["Header"];
  readonly #forwarded: IpLayer["unicastForward"];
  readonly #sent: IpLayer["sendOutgoing"];
  readonly #delivered: IpLayer["localDeliver"];
  #lastProtocol = -1;
  #lastHandler: IpHandler | undefined;
  #pathMtus: PathMtuCache | undefined;
  defaultTtl = 64;
  readonly #ip: IpLayer;
  readonly #reassemblyTimeout: Time;
  #handlers: Map<number, IpHandler> | undefined;
  #reassembly: Reassembly | undefined;

  constructor(ip: IpLayer, reassemblyTimeout: Time) {
    this.#ip = ip;
    this.#router = ip.router;
    this.#topology = ip.node.simulator.shared(Topology);
    this.#forwarded = ip.unicastForward;
    this.#sent = ip.sendOutgoing;
    this.#delivered = ip.localDeliver;
    this.#Header = ip.rules.Header;
    this.#reassemblyTimeout = reassemblyTimeout;
  }

  /** Rises whenever a route that this node has cached may no longer hold. */
  get routeVersion(): number {
    return this.#topology.version + this.ownRouteChanges;
  }

  setHandler(protocol: number, handler: IpHandler): void {
    this.#handlers ??= new Map();
    this.#handlers.set(protocol, handler);
    this.#lastProtocol = -1;
  }

  mtuFor(destination: IpAddress, outgoing: IpInterface): number {
    if (this.#pathMtus === undefined) return outgoing.mtu;
    return Math.min(outgoing.mtu, this.#pathMtus.get(destination, this.#ip.node.simulator.now));
  }

  send(packet: Packet, options: IpSendOptions): boolean {
    const header = this.#headerFor(options, packet.size);
    const answer = this.#route(options.firstHop, header, packet, undefined);
    const isSpecial = answer === LOCAL || answer === LINK_SCOPED;
    const route = isSpecial ? this.#router.forOwnPacket(answer, header.destination, header.source) : answer;
    if (route === undefined) return this.#sendWithoutRoute(packet, header);
    this.#sent.dispatch?.(header, packet, route.interface);
    this.#sendOwn(packet, header, route);
    return true;
  }

  /** Takes a whole IP packet from an interface, in a frame to the link address `frameTo`. */
  receive(packet: Packet, incoming: IpInterface, frameTo: MacAddress | undefined): void {
    const header = packet.removeHeader(this.#Header) ?? decodeArrival(packet, incoming, frameTo);
    if (header === undefined) return;
    if (!incoming.isUp) {
      this.#drop(header, packet, "interface-down", incoming);
      return;
    }
    // Fragments have no ports, and so may take another of several equal paths than their flow does.
    const hop = header.isFragment ? undefined : (packet.routingNote as Hop | undefined);
    const route = this.#route(hop, header, packet, incoming);
    if (route === LOCAL) this.#accept(packet, header, incoming);
    else if (route === undefined && this.isForwarding && this.#offer(packet, header, incoming, incoming))
      return;
    else if (route !== LINK_SCOPED) this.#forward(packet, header, route, incoming);
    else if (incoming.listensTo(header.destination)) this.#accept(packet, header, incoming);
  }

  /** Passes an ICMP error to the protocol whose packet it is about. */
  receiveError(error: IcmpError): void {
    const { kind, header } = error;
    const { rules, node } = this.#ip;
    if (!this.#router.owns(header.source)) return;
    const mtu = kind === "too-big" ? Math.max(error.mtu, rules.leastMtu) : 0;
    if (kind === "too-big") {
      this.#pathMtus ??= new PathMtuCache();
      this.#pathMtus.lower(header.destination, mtu, node.simulator.now);
    }
    if (header.fragmentOffset === 0) this.#handlerFor(header.protocol)?.receiveError?.({ ...error, mtu });
  }

  /** Tells the sender of a whole IP packet that its next hop does not answer. */
  reportUnreachable(packet: Packet): void {
    const rest = packet.copy();
    this.#ip.icmp.sendError("host-unreachable", rest.removeHeader(IpHeader) as IpHeader, rest);
  }

  /** The router's answer, from `hop` if that has it. The packet takes the following hop along. */
  #route(
    hop: Hop | undefined,
    header: IpHeader,
    packet: Packet,
    incoming: IpInterface | undefined,
  ): Route | undefined {
    const router = this.#router;
    let route: Route | undefined;
    if (hop === undefined) route = router.route(header.destination, header, packet, incoming);
    else if (
      hop.router === router &&
      hop.version === this.routeVersion &&
      hop.destination === header.destination
    )
      route = hop.isLocal ? LOCAL : hop;
    else route = router.routeInto(hop, header, packet, incoming);
    packet.routingNote = route === LOCAL ? undefined : hop?.next;
    return route;
  }

  #sendOwn(packet: Packet, header: IpHeader, route: Route): void {
    const mtu = this.mtuFor(header.destination, route.interface);
    if (header.size + packet.size <= mtu) this.#transmit(packet, header, route);
    else
      for (const [piece, own] of this.#split(packet, header, mtu, header.dontFragment))
        this.#transmit(piece, own, route);
  }

  /** Returns true if a routing protocol holds the packet. */
  #sendWithoutRoute(packet: Packet, header: IpHeader): boolean {
    const via = this.#router.canHold
      ? this.#ip.interfaces.find((own) => own.hasAddress(header.source))
      : undefined;
    // It is sent now, so that the wait for a route is part of its delay.
    if (via !== undefined) this.#sent.dispatch?.(header, packet, via);
    if (via !== undefined && this.#offer(packet, header, undefined, via)) return true;
    this.#drop(header, packet, "no-route", via);
    return false;
  }

  #offer(packet: Packet, header: IpHeader, incoming: IpInterface | undefined, via: IpInterface): boolean {
    if (!this.#router.canHold) return false;
    if (!packet.hasHeaders) packet.compact();
    let isHeld = true;
    const release = (): void => {
      if (!isHeld) throw new Error(`packet ${packet.uid} has been sent or dropped already`);
      isHeld = false;
    };
    return this.#router.offer({
      header,
      packet,
      incoming,
      send: (): void => {
        release();
        const route = this.#router.route(header.destination, header, packet, incoming);
        if (route === undefined || route === LOCAL || route === LINK_SCOPED)
          this.#drop(header, packet, "no-route", via);
        else if (incoming === undefined) this.#sendOwn(packet, header, route);
        else this.#forward(packet, header, route, incoming);
      },
      drop: (reason = "no-route"): void => {
        release();
        this.#drop(header, packet, reason, via);
      },
    });
  }

  /** Headers never change, so a run of like packets shares one, here and at every router. */
  #headerFor(options: IpSendOptions, payloadSize: number): IpHeader {
    const { source, destination, protocol, ttl = this.defaultTtl, tos = 0, dontFragment = false } = options;
    const last = options.lastHeader;
    const isSame =
      last?.payloadSize === payloadSize &&
      last.destination === destination &&
      last.source === source &&
      last.protocol === protocol &&
      last.ttl === ttl &&
      last.tos === tos &&
      last.dontFragment === dontFragment;
    if (isSame) return last;
    const header = this.#newHeader({ source, destination, protocol, ttl, tos, payloadSize, dontFragment });
    if ("lastHeader" in options) options.lastHeader = header;
    return header;
  }

  #newHeader(fields: ConstructorParameters<IpVersion["Header"]>[0]): IpHeader {
    const { mostPayload, number } = this.#ip.rules;
    if (fields.payloadSize > mostPayload) {
      throw new RangeError(
        `${fields.payloadSize} bytes do not fit in an IPv${number} packet, which holds ${mostPayload}`,
      );
    }
    return new this.#Header(fields);
  }

  #accept(packet: Packet, header: IpHeader, incoming: IpInterface): void {
    if (packet.payload !== undefined && !this.#admitsBytes(packet, header, incoming)) return;
    if (!header.isFragment) {
      this.#deliver(packet, header, incoming);
      return;
    }
    this.#reassembly ??= new Reassembly(
      this.#ip.node.simulator,
      this.#reassemblyTimeout,
      ([piece, own], reason) => {
        this.#drop(own, piece, reason, undefined);
        if (reason === "fragment-timeout") this.#ip.icmp.sendError("reassembly-timeout", own, piece);
      },
    );
    const [whole, own] = this.#reassembly.add([packet, header]) ?? [];
    if (whole === undefined || own === undefined) return;
    if (this.#ip.version === 4 || !isExtension(own.protocol)) {
      this.#deliver(whole, own, incoming);
      return;
    }
    const inner = decodeInnerExtensions(whole, own, incoming);
    if (inner === undefined) this.#drop(own, whole, "malformed", incoming);
    else this.#accept(whole, inner, incoming);
  }

  /** The checks at its destination for a packet that may have come from outside, through other nodes. */
  #admitsBytes(packet: Packet, header: IpHeader, incoming: IpInterface): boolean {
    const router = this.#router;
    // An echo service would answer itself for ever. A node may hear its own broadcasts, on a second link.
    const isForged =
      incoming.device !== undefined &&
      (router.owns(header.source) ? router.owns(header.destination) : incoming.isGroupAddress(header.source));
    const problem = isForged
      ? { reason: "bad-address" }
      : header.options && this.#ip.version === 6 && examineAtDestination(header);
    if (problem) this.#ip.icmp.refuse(problem, header, packet, incoming);
    return !problem;
  }

  #deliver(packet: Packet, header: IpHeader, incoming: IpInterface): void {
    const handler =
      header.protocol === this.#lastProtocol ? this.#lastHandler : this.#handlerFor(header.protocol);
    if (handler === undefined) {
      this.#refuseProtocol(packet, header, incoming);
      return;
    }
    // Sockets and applications keep payloads, which must not hold a device's whole buffer.
    if (!packet.hasHeaders) packet.compact();
    const fault = packet.hasHeaders ? undefined : handler.decode?.(packet, header);
    if (fault !== undefined) {
      this.#drop(header, packet, fault, incoming);
      return;
    }
    this.#delivered.dispatch?.(header, packet, incoming);
    handler.receive(packet, header, incoming);
  }

  #refuseProtocol(packet: Packet, header: IpHeader, incoming: IpInterface): void {
    const { icmp, version } = this.#ip;
    if (version === 4) {
      this.#drop(header, packet, "unknown-protocol", incoming);
      icmp.sendError("protocol-unreachable", header, packet);
    } else if (header.protocol !== NO_NEXT_HEADER) {
      icmp.refuse(unknownHeader(header), header, packet, incoming);
    }
  }

  #handlerFor(protocol: number): IpHandler | undefined {
    const ip = this.#ip;
    this.#lastHandler =
      this.#handlers?.get(protocol) ??
      (protocol === ip.icmp.dialect.protocol ? ip.icmp : ip.makeHandler?.(ip.node, protocol));
    this.#lastProtocol = protocol;
    return this.#lastHandler;
  }

  #forward(packet: Packet, header: IpHeader, route: Route | undefined, incoming: IpInterface): void {
    if (route === undefined || !this.isForwarding) {
      this.#drop(header, packet, "no-route", incoming);
      if (this.isForwarding) this.#ip.icmp.sendError("network-unreachable", header, packet);
    } else if (header.ttl <= 1) {
      this.#drop(header, packet, "ttl-expired", incoming);
      this.#ip.icmp.sendError("ttl-expired", header, packet);
    } else if (header.size + packet.size <= route.interface.mtu) {
      this.#sendOn(packet, header.aged(), route);
    } else {
      const isForbidden = header.dontFragment || this.#ip.version === 6;
      for (const [piece, own] of this.#split(packet, header, route.interface.mtu, isForbidden))
        this.#sendOn(piece, own.aged(), route);
    }
  }

  #split(packet: Packet, header: IpHeader, mtu: number, isForbidden: boolean): Piece[] {
    if (!isForbidden) {
      const identification =
        header.identification ?? packet.uid % (this.#ip.version === 4 ? 2 ** 16 : 2 ** 32);
      return fragment(packet, header, mtu, identification);
    }
    this.#drop(header, packet, "too-big", undefined);
    this.#ip.icmp.sendError("too-big", header, packet, mtu);
    return [];
  }

  #sendOn(packet: Packet, header: IpHeader, route: Route): void {
    this.#forwarded.dispatch?.(header, packet, route.interface);
    this.#transmit(packet, header, route);
  }

  #transmit(packet: Packet, header: IpHeader, route: Route): void {
    const outgoing = route.interface;
    if (!outgoing.isUp) {
      this.#drop(header, packet, "interface-down", outgoing);
      return;
    }
    packet.addHeader(header);
    outgoing.transmit(packet, route.gateway ?? header.destination);
  }

  #drop(header: IpHeader, packet: Packet, reason: DropReason, via: IpInterface | undefined): void {
    this.#ip.drop.dispatch?.(header, packet, reason, via);
  }
}
