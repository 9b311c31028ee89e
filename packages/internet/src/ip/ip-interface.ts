import { checkInteger } from "@packetloom/core";
import { MacAddress, type NetDevice, type Packet } from "@packetloom/network";
import { AddressBook } from "../address/address-book.js";
import type { IpAddress, IpAddressLike } from "../address/ip-address.js";
import { type IpPrefix, type IpPrefixLike, toIpPrefix } from "../address/ip-prefix.js";
import { toIpAddress } from "../address/parse-address.js";
import type { NeighbourCache, NeighbourSettings } from "../neighbour/neighbour-cache.js";
import type { Datapath } from "./datapath.js";
import type { IpLayer } from "./ip-layer.js";

/** The largest IPv6 packet. */
const LOOPBACK_MTU = 65575;

/** A device as one IP version sees it: its addresses, and whether it is in use. Get one from `addInterface`. */
export class IpInterface {
  // What forwarding reads comes first, to share a cache line.
  #datapath: Datapath | undefined;
  #isUp = true;
  readonly #etherType: number;
  /** Undefined for the loopback interface. */
  readonly device: NetDevice | undefined;
  /** The largest packet that it sends whole, in bytes. */
  readonly mtu: number;
  /** @internal Absent on a point-to-point link. */
  readonly neighbours: NeighbourCache | undefined;
  /** The IP layer that it belongs to. */
  readonly ip: IpLayer;
  /** Its position among the layer's interfaces. The loopback interface is 0. */
  readonly index: number;
  #addresses: readonly IpPrefix[];
  /** How often each multicast group has been joined. */
  #groups: Map<IpAddress["key"], number> | undefined;
  #linkLocalAddress: IpAddress | undefined;
  #metric = 1;

  /** @internal */
  constructor(ip: IpLayer, index: number, device: NetDevice | undefined, settings: NeighbourSettings) {
    this.ip = ip;
    this.index = index;
    this.device = device;
    this.mtu = device?.mtu ?? LOOPBACK_MTU;
    this.#addresses = device ? [] : ip.rules.loopback;
    this.#etherType = ip.rules.etherType;
    this.neighbours =
      device && !device.isPointToPoint ? new ip.rules.Resolver(this, device, settings) : undefined;
  }

  /** Its addresses, in the order in which they were added. */
  get addresses(): readonly IpPrefix[] {
    return this.#addresses;
  }

  /** For IPv6, the address in fe80::/64 that it makes from its device's. It is not among {@link addresses}. */
  get linkLocalAddress(): IpAddress | undefined {
    this.#linkLocalAddress ??= this.device && this.ip.rules.linkLocalAddress(this.device.address);
    return this.#linkLocalAddress;
  }

  /** Whether it is up, on a device whose link is up. */
  get isWorking(): boolean {
    return this.#isUp && this.device?.isLinkUp === true;
  }

  /** Whether it sends and receives. It is up when new. Routes follow a change at once. */
  get isUp(): boolean {
    return this.#isUp;
  }

  set isUp(isUp: boolean) {
    this.#isUp = isUp;
    this.ip.router.interfaceChanged(this);
  }

  /** What global routing counts for sending through it: from 1, the default, to 65,535. */
  get metric(): number {
    return this.#metric;
  }

  set metric(metric: number) {
    this.#metric = checkInteger("metric", metric, 1, 65535);
    this.ip.router.interfaceChanged(this);
  }

  /** Gives it an address, such as `"10.0.1.1/24"`, and with that a route to the address's network. */
  addAddress(address: IpPrefixLike): void {
    const prefix = toIpPrefix(address);
    this.ip.checkVersion(prefix.address);
    const { node } = this.ip;
    if (!prefix.address.isLoopback && !this.ip.rules.isLinkLocal(prefix.address))
      node.simulator.shared(AddressBook).claim(prefix.address, node);
    this.#addresses = this.#addresses.concat(prefix);
    this.ip.router.interfaceChanged(this);
  }

  /** The address that it sends from to reach `neighbour`: one on the same network if it has one, else its first. */
  sourceFor(neighbour: IpAddress): IpAddress | undefined {
    if (this.ip.rules.isLinkLocal(neighbour)) return this.linkLocalAddress;
    const addresses = this.#addresses;
    const onLink = addresses.length > 1 ? addresses.find((prefix) => prefix.contains(neighbour)) : undefined;
    return (onLink ?? addresses[0])?.address ?? this.linkLocalAddress;
  }

  /** Whether `address` is one of its own. */
  hasAddress(address: IpAddress): boolean {
    return this.#ownAddresses().some((own) => own.equals(address));
  }

  /** Whether `address` is a multicast address, or a broadcast address on its link. */
  isGroupAddress(address: IpAddress): boolean {
    return address.isMulticast || this.ip.rules.isBroadcast(address, this.device ? this.#addresses : []);
  }

  /** Makes it receive a multicast group on its link. Returns a function that leaves the group. */
  joinGroup(address: IpAddressLike): () => void {
    const group = toIpAddress(address);
    this.ip.checkVersion(group);
    if (!group.isMulticast) throw new RangeError(`${group} is not a multicast address`);
    this.#groups ??= new Map();
    const groups = this.#groups;
    const count = (change: number): void => void groups.set(group.key, (groups.get(group.key) ?? 0) + change);
    count(1);
    let isMember = true;
    return (): void => {
      if (isMember) count(-1);
      isMember = false;
    };
  }

  /** Whether it takes packets for a multicast, broadcast or link-local address. */
  listensTo(address: IpAddress): boolean {
    if (!address.isMulticast)
      return this.device === undefined || this.isGroupAddress(address) || this.hasAddress(address);
    return (
      Boolean(this.#groups?.get(address.key)) || this.ip.rules.isAlwaysJoined(address, this.#ownAddresses())
    );
  }

  /** @internal */
  receive(packet: Packet, _source?: MacAddress, destination?: MacAddress): void {
    this.#datapath ??= this.ip.datapath;
    this.#datapath.receive(packet, this, destination);
  }

  /** @internal */
  linkChanged(): void {
    this.ip.router.interfaceChanged(this);
  }

  /** @internal */
  neighbourFailed(neighbour: MacAddress): void {
    for (const address of this.neighbours?.addressesOf(neighbour) ?? [])
      this.ip.router.neighbourUnreachable(address, this);
  }

  /** @internal Sends a whole IP packet to a neighbour. */
  transmit(packet: Packet, nextHop: IpAddress): void {
    if (this.neighbours !== undefined) this.neighbours.send(packet, nextHop);
    else if (this.device !== undefined) this.device.send(packet, MacAddress.BROADCAST, this.#etherType);
    else this.#loopBack(packet);
  }

  #loopBack(packet: Packet): void {
    const { simulator, id } = this.ip.node;
    simulator.scheduleWithContext(id, 0, () => this.receive(packet));
  }

  #ownAddresses(): IpAddress[] {
    const { linkLocalAddress } = this;
    return [
      ...this.#addresses.map(({ address }) => address),
      ...(linkLocalAddress ? [linkLocalAddress] : []),
    ];
  }
}
