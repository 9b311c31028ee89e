import { checkPositive, type Simulator, type Time, type TimeLike, Timer, toTime } from "@packetloom/core";
import {
  type IpAddress,
  type IpHeader,
  type IpInterface,
  IpProtocol,
  Ipv4Address,
  type Route,
  RoutingProtocol,
  UdpHeader,
  UdpSocket,
  type UnroutedPacket,
} from "@packetloom/internet";
import { Packet, ROUTING_MESSAGE } from "@packetloom/network";

/** One line of a node's routing table. */
export interface RouteEntry {
  readonly destination: Ipv4Address;
  /** The neighbour that takes the packets. */
  readonly nextHop: Ipv4Address;
  readonly hops: number;
}

/** An IPv4 address as a signed 32-bit number, which maps look up fastest. */
export type Address = number;

export function numberOf(address: IpAddress): Address {
  return (address as Ipv4Address).value | 0;
}

export function addressOf(address: Address): Ipv4Address {
  return new Ipv4Address(address >>> 0);
}

/** An interface's first address, which is the one that its messages come from. */
export function ownAddressOn(via: IpInterface): Address {
  return numberOf(via.addresses[0]?.address as IpAddress);
}

/** In nanoseconds. */
export function positiveTime(name: string, time: TimeLike): number {
  return checkPositive(name, toTime(time));
}

/** A neighbour, and the interface that it is reached through. */
export class Hop implements Route {
  readonly interface: IpInterface;
  readonly gateway: Ipv4Address;
  readonly address: Address;

  constructor(via: IpInterface, gateway: Ipv4Address) {
    this.interface = via;
    this.gateway = gateway;
    this.address = numberOf(gateway);
  }
}

/** What a protocol's parts can do on their node. */
export interface Host {
  readonly simulator: Simulator;
  /** Those that work and have an address. */
  interfaces(): IpInterface[];
  /** The node's, on all its links. */
  addresses(): readonly Address[];
  /** Sends a message to a neighbour, or to all on an interface. */
  send(to: Hop | IpInterface, message: Uint8Array, ttl?: number): void;
  /** A random time up to `most`, in nanoseconds. */
  jitter(most: number): Time;
  timer(callback: () => void): Timer;
}

/** What OLSR, AODV and DSDV share: a UDP port on every interface of an IPv4 layer, and the last word on routes. */
export abstract class ManetRouting extends RoutingProtocol {
  readonly #port: number;
  #addresses: Address[] | undefined;
  /** Of the packet that IP is delivering. A socket does not show them. */
  #header: IpHeader | undefined;
  #incoming: IpInterface | undefined;
  /** While a message is being sent to one neighbour. */
  #directHop: Hop | undefined;

  /** @internal */
  constructor(port: number) {
    super();
    this.#port = port;
  }

  /** The routes that it has now. */
  abstract get routes(): RouteEntry[];

  override route(destination: IpAddress, header?: IpHeader, packet?: Packet): Route | undefined {
    if (this.#directHop !== undefined && packet?.getTag(ROUTING_MESSAGE)) return this.#directHop;
    return this.nextHop(numberOf(destination), header);
  }

  /** Only a static route through a gateway, or an attached wire, is a way that it does not know of. */
  override hasLastWordOn(destination: IpAddress): boolean {
    const known = this.ip.staticRouting.route(destination);
    return (
      known === undefined || (known.gateway === undefined && known.interface.device?.isWireless === true)
    );
  }

  /** Routes come and go too often here for ICMP to report on them. */
  override holdUnrouted({ incoming, drop }: UnroutedPacket): boolean {
    if (incoming !== undefined) drop();
    return incoming !== undefined;
  }

  override interfaceChanged(changed: IpInterface): void {
    this.#addresses = undefined;
    if (!changed.isWorking) this.lostInterface(changed);
  }

  protected override addedToLayer(): void {
    const { ip } = this;
    const { node } = ip;
    if (ip.version !== 4) throw new RangeError("this protocol routes IPv4 only");
    ip.localDeliver.connect((header, _packet, incoming) => {
      this.#header = header;
      this.#incoming = incoming;
    });
    new UdpSocket(node, { localPort: this.#port, onReceive: (packet) => this.#take(packet) });
    node.simulator.expectStop("a routing protocol's messages");
    this.start({
      simulator: node.simulator,
      interfaces: () => ip.interfaces.filter(({ isWorking, addresses }) => isWorking && addresses.length > 0),
      addresses: () => this.#ownAddresses(),
      send: (to, message, ttl = 1) => this.#send(to, message, ttl),
      jitter: (most) => Math.floor(this.openStream(`${this.#port}`).next() * most) as Time,
      timer: (callback) => new Timer(node.simulator, callback, node.id),
    });
  }

  /** @internal */
  protected abstract start(host: Host): void;

  /** @internal `header` is that of the packet to be sent, if there is one. */
  protected abstract nextHop(destination: Address, header: IpHeader | undefined): Hop | undefined;

  /** @internal Returns false if the message is malformed. */
  protected abstract receive(message: Uint8Array, from: Hop, ttl: number): boolean;

  /** @internal */
  protected abstract lostInterface(lost: IpInterface): void;

  #ownAddresses(): readonly Address[] {
    this.#addresses ??= this.ip.interfaces.flatMap(({ device, addresses }) =>
      device ? addresses.map(({ address }) => numberOf(address)) : [],
    );
    return this.#addresses;
  }

  #take(packet: Packet): void {
    const [header, incoming] = [this.#header, this.#incoming];
    // The socket also hears IPv6, and the node itself.
    this.#header = undefined;
    if (header === undefined || !incoming?.device || incoming.addresses.length === 0) return;
    const isSound =
      packet.payload !== undefined &&
      this.receive(packet.payload, new Hop(incoming, header.source as Ipv4Address), header.ttl);
    if (isSound) return;
    packet.setTag(ROUTING_MESSAGE, true);
    this.ip.drop.emit(header, packet, "malformed", incoming);
  }

  #send(to: Hop | IpInterface, message: Uint8Array, ttl: number): void {
    const hop = to instanceof Hop ? to : undefined;
    const via = hop?.interface ?? (to as IpInterface);
    const source = via.addresses[0]?.address;
    if (source === undefined || !via.isWorking) return;
    const packet = new Packet(this.ip.node.simulator, message);
    packet.addHeader(new UdpHeader(this.#port, this.#port));
    packet.setTag(ROUTING_MESSAGE, true);
    this.#directHop = hop;
    this.ip.send(packet, {
      source,
      destination: hop?.gateway ?? Ipv4Address.BROADCAST,
      protocol: IpProtocol.udp,
      ttl,
    });
    this.#directHop = undefined;
  }
}
