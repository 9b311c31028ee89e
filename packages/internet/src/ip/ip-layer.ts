import { checkInteger, TraceSource } from "@packetloom/core";
import type { AggregateType, DropReason, NetDevice, Node, Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IpPrefixLike } from "../address/ip-prefix.js";
import { Router } from "../routing/router.js";
import type { Route, RoutingProtocol } from "../routing/routing-protocol.js";
import { StaticRouting } from "../routing/static-routing.js";
import type { IpHeader, IpHeaderFields } from "../wire/ip-header.js";
import { IpInterface } from "./ip-interface.js";

/** Takes the packets of one protocol from IP, without their IP header. */
export interface IpHandler {
  receive(packet: Packet, header: IpHeader, incoming: IpInterface): void;
}

/** How IP is to send a packet. A socket keeps one of these for all of its packets. */
export interface IpSendOptions {
  readonly source: IpAddress;
  readonly destination: IpAddress;
  /** The number of the protocol above IP. */
  readonly protocol: number;
  /** By default the layer's `defaultTtl`. */
  readonly ttl?: number | undefined;
  /** Six bits of DSCP and two of ECN. Default 0. */
  readonly tos?: number | undefined;
}

/** What IP's trace sources pass: the header, the packet without it, and the interface. */
export type IpTrace = [header: IpHeader, packet: Packet, via: IpInterface];

/** What the two IP versions share: interfaces, routing, forwarding and delivery. Creating one installs it on its node. */
export abstract class IpLayer {
  /** The node that it runs on. */
  readonly node: Node;
  /** The interface through which the node talks to itself. */
  readonly loopback: IpInterface;
  /** Routes set by hand, and those to attached networks. They have priority 0. */
  readonly staticRouting: StaticRouting = new StaticRouting();

  /** This node is about to send a packet of its own. */
  readonly sendOutgoing = new TraceSource<IpTrace>();
  /** This node is about to forward a packet. The header is the one that it leaves with. */
  readonly unicastForward = new TraceSource<IpTrace>();
  /** A packet for this node is about to go to the protocol above. */
  readonly localDeliver = new TraceSource<IpTrace>();
  /** IP dropped a packet. What devices drop shows on the node's `deviceDrop`. */
  readonly drop = new TraceSource<
    [header: IpHeader, packet: Packet, reason: DropReason, via: IpInterface | undefined]
  >();

  readonly #interfaces: IpInterface[] = [];
  /** By the device's index. */
  readonly #interfaceOfDevice: IpInterface[] = [];
  readonly #router: Router;
  readonly #handlers = new Map<number, IpHandler>();
  #lastHeader: IpHeader | undefined;
  #lastProtocol = -1;
  #lastHandler: IpHandler | undefined;
  #defaultTtl = 64;
  #isForwarding = true;

  /** @internal */
  constructor(node: Node, loopbackAddress: IpPrefixLike) {
    if (this.peerOn(node) !== undefined)
      throw new Error(`node "${node.name}" already has ${this.constructor.name}`);
    this.node = node;
    this.loopback = new IpInterface(this, 0, undefined);
    this.#interfaces.push(this.loopback);
    this.#router = new Router(this);
    this.addRoutingProtocol(this.staticRouting, 0);
    this.loopback.addAddress(loopbackAddress);
    node.aggregate(this);
  }

  /** Its IP version. */
  abstract get version(): 4 | 6;

  /** @internal */
  abstract get etherType(): number;

  /** Its interfaces, loopback first. */
  get interfaces(): readonly IpInterface[] {
    return this.#interfaces;
  }

  /** The time to live of packets that this node sends, from 1 to 255. Default 64. */
  get defaultTtl(): number {
    return this.#defaultTtl;
  }

  set defaultTtl(ttl: number) {
    this.#defaultTtl = checkInteger("ttl", ttl, 1, 255);
  }

  /** Whether it forwards packets that are for other nodes. Default true. */
  get isForwarding(): boolean {
    return this.#isForwarding;
  }

  set isForwarding(isForwarding: boolean) {
    this.#isForwarding = isForwarding;
    this.#router.forgetRoutes();
  }

  /** Runs IP on `device`, unless it already does, and adds `address` if one is given. */
  addInterface(device: NetDevice, address?: IpPrefixLike): IpInterface {
    if (device.node !== this.node)
      throw new Error(`${device.name} is not a device of node "${this.node.name}"`);
    const added = this.interfaceFor(device) ?? this.#openInterface(device);
    if (address !== undefined) added.addAddress(address);
    return added;
  }

  /** The interface on `device`, if there is one. */
  interfaceFor(device: NetDevice): IpInterface | undefined {
    return device.node === this.node ? this.#interfaceOfDevice[device.index] : undefined;
  }

  /** Adds a routing protocol. Higher priorities are asked first: static routes have 0, and global ones −10. */
  addRoutingProtocol(protocol: RoutingProtocol, priority: number): void {
    this.#router.add(protocol, priority);
  }

  /** The routing protocol of the class `type`, if the layer has one. */
  findRoutingProtocol<T extends RoutingProtocol>(type: AggregateType<T>): T | undefined {
    return this.#router.find(type);
  }

  /** Sends this node's packets of the IP protocol number `protocol` to `handler`, in place of any earlier one. */
  setProtocolHandler(protocol: number, handler: IpHandler): void {
    this.#handlers.set(checkInteger("protocol", protocol, 0, 255), handler);
    this.#lastProtocol = -1;
  }

  /** Whether `address` is one of this node's. */
  owns(address: IpAddress): boolean {
    return this.#router.owns(address);
  }

  /** The way to `destination`, if there is one. */
  routeTo(destination: IpAddress): Route | undefined {
    this.checkVersion(destination);
    return this.#router.route(destination, undefined, undefined, undefined);
  }

  /** The address that this node would send from to reach `destination`; undefined if there is no route. */
  sourceFor(destination: IpAddress): IpAddress | undefined {
    const route = this.routeTo(destination);
    if (route?.interface === this.loopback) return destination;
    return route?.interface.sourceFor(route.gateway ?? destination);
  }

  /** Sends a packet from this node. Returns false if there is no route; a later drop shows only on trace sources. */
  send(packet: Packet, options: IpSendOptions): boolean {
    const header = this.#headerFor(options, packet.size);
    const route = this.#router.route(header.destination, header, packet, undefined);
    if (route === undefined) {
      this.drop.dispatch?.(header, packet, "no-route", undefined);
      return false;
    }
    this.sendOutgoing.dispatch?.(header, packet, route.interface);
    this.#transmit(packet, header, route);
    return true;
  }

  /** @internal Takes a whole IP packet from an interface. */
  receive(packet: Packet, incoming: IpInterface): void {
    const header = this.takeHeader(packet);
    if (header === undefined) {
      if (incoming.device) this.node.deviceDrop.emit(packet, "malformed", incoming.device);
      return;
    }
    if (!incoming.isUp) {
      this.drop.dispatch?.(header, packet, "interface-down", incoming);
      return;
    }
    const route = this.#router.route(header.destination, header, packet, incoming);
    if (route === undefined) this.drop.dispatch?.(header, packet, "no-route", incoming);
    else if (route.interface === this.loopback) this.#deliver(packet, header, incoming);
    else this.#forward(packet, header, route, incoming);
  }

  /** @internal */
  interfaceChanged(changed: IpInterface): void {
    this.#router.interfaceChanged(changed);
  }

  /** @internal */
  checkVersion(address: IpAddress): void {
    if (address.version !== this.version)
      throw new RangeError(`${address} is not an IPv${this.version} address`);
  }

  /** @internal The layer of this version on `node`. */
  peerOn(node: Node): IpLayer | undefined {
    return IpLayer.of(node, this.version);
  }

  /** The layer of the given IP version on `node`, if it is installed. */
  static of(node: Node, version: 4 | 6): IpLayer | undefined {
    return node.findAll(IpLayer).find((layer) => layer.version === version);
  }

  /** @internal */
  protected abstract makeHeader(fields: IpHeaderFields): IpHeader;

  /** @internal */
  protected abstract takeHeader(packet: Packet): IpHeader | undefined;

  /** Headers never change, so a run of like packets shares one, here and at every router. */
  #headerFor(options: IpSendOptions, payloadSize: number): IpHeader {
    const { source, destination, protocol, ttl = this.#defaultTtl, tos = 0 } = options;
    const last = this.#lastHeader;
    if (
      last?.payloadSize === payloadSize &&
      last.destination === destination &&
      last.source === source &&
      last.protocol === protocol &&
      last.ttl === ttl &&
      last.tos === tos
    )
      return last;
    this.#lastHeader = this.makeHeader({ source, destination, protocol, ttl, tos, payloadSize });
    return this.#lastHeader;
  }

  #openInterface(device: NetDevice): IpInterface {
    const opened = new IpInterface(this, this.#interfaces.length, device);
    this.#interfaces.push(opened);
    this.#interfaceOfDevice[device.index] = opened;
    device.setProtocolHandler(this.etherType, opened);
    return opened;
  }

  #deliver(packet: Packet, header: IpHeader, incoming: IpInterface): void {
    this.localDeliver.dispatch?.(header, packet, incoming);
    if (header.protocol !== this.#lastProtocol) {
      this.#lastProtocol = header.protocol;
      this.#lastHandler = this.#handlers.get(header.protocol);
    }
    this.#lastHandler?.receive(packet, header, incoming);
  }

  #forward(packet: Packet, header: IpHeader, route: Route, incoming: IpInterface): void {
    if (!this.#isForwarding) {
      this.drop.dispatch?.(header, packet, "no-route", incoming);
    } else if (header.ttl <= 1) {
      this.drop.dispatch?.(header, packet, "ttl-expired", incoming);
    } else {
      const aged = header.aged();
      this.unicastForward.dispatch?.(aged, packet, route.interface);
      this.#transmit(packet, aged, route);
    }
  }

  #transmit(packet: Packet, header: IpHeader, route: Route): void {
    const outgoing = route.interface;
    if (!outgoing.isUp) {
      this.drop.dispatch?.(header, packet, "interface-down", outgoing);
      return;
    }
    packet.addHeader(header);
    outgoing.transmit(packet, route.gateway ?? header.destination);
  }
}
