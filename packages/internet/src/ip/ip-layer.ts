import { checkInteger, checkPositive, type Time, type TimeLike, TraceSource, toTime } from "@packetloom/core";
import type { AggregateType, DropReason, NetDevice, Node, Packet } from "@packetloom/network";
import { AddressBook } from "../address/address-book.js";
import type { IpAddress } from "../address/ip-address.js";
import { IpPrefix, type IpPrefixLike } from "../address/ip-prefix.js";
import { Icmp } from "../icmp/icmp.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import {
  type NeighbourOptions,
  type NeighbourSettings,
  resolveNeighbourOptions,
} from "../neighbour/neighbour-cache.js";
import type { Hop } from "../routing/hop.js";
import { Router } from "../routing/router.js";
import type { Route, RoutingProtocol } from "../routing/routing-protocol.js";
import { StaticRouting } from "../routing/static-routing.js";
import type { IpHeader } from "../wire/ip-header.js";
import { Datapath } from "./datapath.js";
import { IpInterface } from "./ip-interface.js";
import type { IpVersion } from "./ip-version.js";

/** Takes the packets of one protocol from IP, without their IP header. */
export interface IpHandler {
  receive(packet: Packet, header: IpHeader, incoming: IpInterface): void;
  /** Called first for a packet that is only bytes, to check them and turn its header into an object. Returns why it cannot. */
  decode?(packet: Packet, header: IpHeader): DropReason | undefined;
  /** Called when ICMP reports on a packet of this protocol that the node sent. */
  receiveError?(error: IcmpError): void;
}

/** How IP is to send a packet. A socket keeps one of these for all of its packets. */
export interface IpSendOptions {
  /** For a multicast, broadcast or link-local destination, this also chooses the interface. */
  readonly source: IpAddress;
  readonly destination: IpAddress;
  /** The number of the protocol above IP. */
  readonly protocol: number;
  /** By default the layer's `defaultTtl`. */
  readonly ttl?: number | undefined;
  /** Six bits of DSCP and two of ECN. Default 0. */
  readonly tos?: number | undefined;
  /** Whether a packet that is too big for the path is dropped and reported, and not fragmented. Default false. */
  readonly dontFragment?: boolean | undefined;
  /** If this key is present, IP keeps the last packet's header in it and uses that again, which is much faster. */
  lastHeader?: IpHeader | undefined;
  /** @internal Only for packets that all have the same ports. */
  firstHop?: Hop | undefined;
}

/** Options of an IP layer. */
export interface IpOptions {
  /** How long fragments wait for the rest of their datagram. Default 30 s for IPv4, and 60 s for IPv6. */
  readonly reassemblyTimeout?: TimeLike | undefined;
  /** For ARP or neighbour discovery. */
  readonly neighbours?: NeighbourOptions | undefined;
}

/** What IP's trace sources pass: the header, the packet without it, and the interface. */
export type IpTrace = [header: IpHeader, packet: Packet, via: IpInterface];

const DEFAULT_NEIGHBOUR_SETTINGS = resolveNeighbourOptions({});

class IpTraces {
  readonly sendOutgoing: IpLayer["sendOutgoing"] = new TraceSource();
  readonly unicastForward: IpLayer["unicastForward"] = new TraceSource();
  readonly localDeliver: IpLayer["localDeliver"] = new TraceSource();
  readonly drop: IpLayer["drop"] = new TraceSource();
}

/** One IP version on one node: interfaces, routing, forwarding and delivery. Creating one installs it. */
export abstract class IpLayer {
  static {
    for (const name of ["sendOutgoing", "unicastForward", "localDeliver", "drop"] as const)
      Object.defineProperty(IpLayer.prototype, name, {
        get(this: IpLayer): IpLayer[typeof name] {
          this.node.markUsed();
          this.#traces ??= new IpTraces();
          return this.#traces[name];
        },
      });
  }
  /** The node that it runs on. */
  readonly node: Node;
  /** Its IP version. */
  readonly version: 4 | 6;
  /** The interface through which the node talks to itself. */
  readonly loopback: IpInterface;
  /** Routes set by hand, and those to attached networks. They have priority 0. */
  readonly staticRouting: StaticRouting = new StaticRouting();

  /** This node is about to send a packet of its own, before any fragmentation. */
  declare readonly sendOutgoing: TraceSource<IpTrace>;
  /** This node is about to forward a packet, or each fragment that it makes of one. The header is the one that it leaves with. */
  declare readonly unicastForward: TraceSource<IpTrace>;
  /** A whole packet for this node is about to go to the protocol above. */
  declare readonly localDeliver: TraceSource<IpTrace>;
  /**
   * IP dropped a packet. One whose header cannot be read, and what devices drop, shows on the node's `deviceDrop`.
   * A packet of the node's own that has no route, and that no protocol could hold, shows only here, with no interface.
   */
  // biome-ignore format: the report of the API keeps a type's line breaks.
  declare readonly drop: TraceSource<[header: IpHeader, packet: Packet, reason: DropReason, via: IpInterface | undefined]>;

  /** @internal */
  readonly rules: IpVersion;
  /** @internal */
  readonly router: Router;
  /** @internal Makes the handler of a protocol that has none yet. */
  makeHandler: ((node: Node, protocol: number) => IpHandler | undefined) | undefined;
  /** @internal What {@link readHeader} found last. */
  declare foreseen: { readonly bytes: Uint8Array; readonly header: IpHeader | DropReason } | undefined;
  // In a large network no packet reaches most nodes, so these three are made on first use.
  #datapath: Datapath | undefined;
  #icmp: Icmp | undefined;
  #traces: IpTraces | undefined;
  readonly #interfaces: IpInterface[];
  /** Those that are not in the place after their device's index. */
  #displaced: Map<NetDevice, IpInterface> | undefined;
  readonly #neighbourSettings: NeighbourSettings;
  readonly #reassemblyTimeout: Time | undefined;

  /** @internal */
  constructor(node: Node, rules: IpVersion, { reassemblyTimeout, neighbours }: IpOptions) {
    if (IpLayer.of(node, rules.number)) throw new Error(`node "${node.name}" already has IPv${rules.number}`);
    if (reassemblyTimeout !== undefined && reassemblyTimeout !== null)
      this.#reassemblyTimeout = checkPositive("reassemblyTimeout", toTime(reassemblyTimeout)) as Time;
    this.node = node;
    this.version = rules.number;
    this.rules = rules;
    this.#neighbourSettings = neighbours ? resolveNeighbourOptions(neighbours) : DEFAULT_NEIGHBOUR_SETTINGS;
    this.router = new Router(this);
    this.loopback = new IpInterface(this, 0, undefined, this.#neighbourSettings);
    // This leaves room for one more, which is all that most nodes get; `push` would reserve 16.
    this.#interfaces = [this.loopback, this.loopback];
    this.#interfaces.pop();
    this.addRoutingProtocol(this.staticRouting, 0);
    node.aggregate(this);
  }

  /** The layer of the given IP version on `node`, if it is installed. */
  static of(node: Node, version: 4 | 6): IpLayer | undefined {
    const first = node.find(IpLayer);
    return first?.version === version
      ? first
      : first && node.findAll(IpLayer).find((layer) => layer.version === version);
  }

  /** @internal */
  get datapath(): Datapath {
    this.#datapath ??= new Datapath(this, this.#reassemblyTimeout ?? this.rules.reassemblyTimeout);
    return this.#datapath;
  }

  /** @internal */
  get icmp(): Icmp {
    this.#icmp ??= new Icmp(this);
    return this.#icmp;
  }

  /** Its interfaces, loopback first. */
  get interfaces(): readonly IpInterface[] {
    return this.#interfaces;
  }

  /** The time to live of packets that this node sends, from 1 to 255. Default 64. */
  get defaultTtl(): number {
    return this.datapath.defaultTtl;
  }

  set defaultTtl(ttl: number) {
    this.datapath.defaultTtl = checkInteger("ttl", ttl, 1, 255);
  }

  /** Whether it forwards packets that are for other nodes. Default true. */
  get isForwarding(): boolean {
    return this.#datapath?.isForwarding ?? true;
  }

  set isForwarding(isForwarding: boolean) {
    this.datapath.isForwarding = isForwarding;
    this.router.forgetRoutes();
  }

  /** Runs IP on `device`, unless it already does, and adds `address` if one is given. */
  addInterface(device: NetDevice, address?: IpPrefixLike): IpInterface {
    const added = this.interfaceFor(device) ?? this.#openInterface(device);
    if (address !== undefined) added.addAddress(address);
    return added;
  }

  /**
   * Puts a single host with `address` behind a point-to-point `device`. Every node reaches it by its route to this node's
   * first address, so no routing protocol need know of it. Flows from and to it go by this node's name.
   */
  attachHost(device: NetDevice, address: IpAddress): void {
    this.checkVersion(address);
    const standIn = this.#interfaces.find((own) => own.device && own.addresses.length > 0)?.addresses[0]
      ?.address;
    if (standIn === undefined)
      throw new RangeError(
        `node "${this.node.name}" has no IPv${this.version} address, so nothing can reach a host there; give it a link`,
      );
    this.node.simulator.shared(AddressBook).addHost(address, standIn);
    this.addInterface(device);
    this.staticRouting.addRoute({ to: new IpPrefix(address, this.version === 4 ? 32 : 128), device });
    this.router.forgetRoutes();
  }

  /** The interface on `device`, if there is one. */
  interfaceFor(device: NetDevice): IpInterface | undefined {
    const usual = this.#interfaces[device.index + 1];
    return usual?.device === device ? usual : this.#displaced?.get(device);
  }

  /** Adds a routing protocol. Higher priorities are asked first: static routes have 0, and global ones −10. */
  addRoutingProtocol(protocol: RoutingProtocol, priority: number): void {
    this.router.add(protocol, priority);
  }

  /** The routing protocol of the class `type`, if the layer has one. */
  findRoutingProtocol<T extends RoutingProtocol>(type: AggregateType<T>): T | undefined {
    return this.router.find(type);
  }

  /** Sends this node's packets of the IP protocol number `protocol` to `handler`, in place of any earlier one. */
  setProtocolHandler(protocol: number, handler: IpHandler): void {
    this.datapath.setHandler(checkInteger("protocol", protocol, 0, 255), handler);
  }

  /** Whether `address` is one of this node's. */
  owns(address: IpAddress): boolean {
    return this.router.owns(address);
  }

  /** Whether `address` is a multicast address, or a broadcast address on one of this node's links. */
  isGroupAddress(address: IpAddress): boolean {
    return this.router.isGroupAddress(address);
  }

  /** The way to `destination`, or the first of several equal ones. */
  routeTo(destination: IpAddress): Route | undefined {
    this.checkVersion(destination);
    return this.router.forOwnPacket(
      this.router.route(destination, undefined, undefined, undefined),
      destination,
      undefined,
    );
  }

  /** The address that this node would send from to reach `destination`; undefined if there is no route. */
  sourceFor(destination: IpAddress): IpAddress | undefined {
    const route = this.routeTo(destination);
    if (route?.interface === this.loopback) return destination;
    const standIn = this.router.standInFor(destination);
    if (route && standIn && this.owns(standIn)) return standIn;
    return route?.interface.sourceFor(route.gateway ?? destination);
  }

  /**
   * @internal Like {@link sourceFor}, but with no route it gives the address that would be used with all links up,
   * so that what a socket sends meanwhile is a counted drop of the same flow. Undefined if the node has no address.
   */
  anySourceFor(destination: IpAddress): IpAddress | undefined {
    const routed = this.sourceFor(destination);
    if (routed !== undefined) return routed;
    const addressed = this.#interfaces.filter(({ device, addresses }) => device && addresses.length > 0);
    const usual = addressed.length > 1 ? this.router.usualRoute(destination) : undefined;
    const source =
      typeof usual === "object"
        ? usual.interface.sourceFor(usual.gateway ?? destination)
        : addressed[0]?.sourceFor(destination);
    if (source === undefined)
      this.node.simulator.log.warn(
        "no-address",
        `node ${JSON.stringify(this.node.name)} has no IPv${this.version} address, so what it sends is counted nowhere; give it a link, and assign addresses to that with Ipv${this.version}AddressHelper`,
        0,
      );
    return source;
  }

  /** The largest packet that is known to reach `destination` whole, in bytes; undefined if there is no route. */
  pathMtu(destination: IpAddress): number | undefined {
    const route = this.routeTo(destination);
    return route && this.datapath.mtuFor(destination, route.interface);
  }

  /**
   * The IP header at the start of a packet that is still bytes, or why it cannot be read. For a probe that looks at a
   * packet before IP gets it, which then need not read the header again.
   */
  readHeader(bytes: Uint8Array): IpHeader | DropReason {
    const header = this.rules.Header.read(bytes);
    this.foreseen = { bytes, header };
    return header;
  }

  /** Sends a packet from this node. Returns false if there is no route, and no protocol holds it; a later drop shows only on trace sources. */
  send(packet: Packet, options: IpSendOptions): boolean {
    return this.datapath.send(packet, options);
  }

  /** @internal */
  checkVersion(address: IpAddress): void {
    if (address.version !== this.version)
      throw new RangeError(`${address} is not an IPv${this.version} address`);
  }

  #openInterface(device: NetDevice): IpInterface {
    const refuse = (cause: string): Error =>
      new RangeError(`cannot run IPv${this.version} on ${device.name}: ${cause}`);
    if (device.node !== this.node) throw refuse(`it is not a device of node "${this.node.name}"`);
    if (device.mtu < this.rules.leastMtu) throw refuse(`its MTU is below ${this.rules.leastMtu} bytes`);
    if (device.bridge !== undefined) throw refuse("it is a port of a bridge; use the bridge itself");
    const opened = new IpInterface(this, this.#interfaces.length, device, this.#neighbourSettings);
    this.#interfaces.push(opened);
    if (opened.index !== device.index + 1)
      this.#displaced = (this.#displaced ?? new Map()).set(device, opened);
    device.setProtocolHandler(this.rules.etherType, opened);
    return opened;
  }
}
