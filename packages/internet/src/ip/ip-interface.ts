import { checkInteger } from "@packetloom/core";
import { MacAddress, type NetDevice, type Packet } from "@packetloom/network";
import { AddressBook } from "../address/address-book.js";
import type { IpAddress } from "../address/ip-address.js";
import { type IpPrefix, type IpPrefixLike, toIpPrefix } from "../address/ip-prefix.js";
import type { IpLayer } from "./ip-layer.js";

/** A device as one IP version sees it: its addresses, and whether it is in use. Get one from `addInterface`. */
export class IpInterface {
  /** The IP layer that it belongs to. */
  readonly ip: IpLayer;
  /** Its position among the layer's interfaces. The loopback interface is 0. */
  readonly index: number;
  /** Undefined for the loopback interface. */
  readonly device: NetDevice | undefined;
  readonly #addresses: IpPrefix[] = [];
  #isUp = true;
  #metric = 1;

  /** @internal */
  constructor(ip: IpLayer, index: number, device: NetDevice | undefined) {
    this.ip = ip;
    this.index = index;
    this.device = device;
  }

  /** Its addresses, in the order in which they were added. */
  get addresses(): readonly IpPrefix[] {
    return this.#addresses;
  }

  /** Whether it sends and receives. It is up when new. Routes follow a change at once. */
  get isUp(): boolean {
    return this.#isUp;
  }

  set isUp(isUp: boolean) {
    this.#isUp = isUp;
    this.ip.interfaceChanged(this);
  }

  /** What global routing counts for sending through it: from 1, the default, to 65,535. */
  get metric(): number {
    return this.#metric;
  }

  set metric(metric: number) {
    this.#metric = checkInteger("metric", metric, 1, 65535);
    this.ip.interfaceChanged(this);
  }

  /** Gives it an address, such as `"10.0.1.1/24"`, and with that a route to the address's network. */
  addAddress(address: IpPrefixLike): void {
    const prefix = toIpPrefix(address);
    this.ip.checkVersion(prefix.address);
    const { node } = this.ip;
    if (!prefix.address.isLoopback) node.simulator.shared(AddressBook).claim(prefix.address, node);
    this.#addresses.push(prefix);
    this.ip.interfaceChanged(this);
  }

  /** The address that it sends from to reach `neighbour`: one on the same network if it has one, else its first. */
  sourceFor(neighbour: IpAddress): IpAddress | undefined {
    const addresses = this.#addresses;
    const onLink = addresses.length > 1 ? addresses.find((prefix) => prefix.contains(neighbour)) : undefined;
    return (onLink ?? addresses[0])?.address;
  }

  /** @internal */
  receive(packet: Packet): void {
    this.ip.receive(packet, this);
  }

  /** @internal Sends a whole IP packet to a neighbour. */
  transmit(packet: Packet, nextHop: IpAddress): void {
    const { device, ip } = this;
    if (device === undefined) {
      ip.node.simulator.scheduleWithContext(ip.node.id, 0, () => ip.receive(packet, this));
    } else if (device.isPointToPoint) {
      device.send(packet, MacAddress.BROADCAST, ip.etherType);
    } else {
      const owns = (other: NetDevice): boolean =>
        ip
          .peerOn(other.node)
          ?.interfaceFor(other)
          ?.addresses.some(({ address }) => address.equals(nextHop)) ?? false;
      const neighbour = device.channel?.devices.find(owns);
      if (neighbour === undefined) ip.node.deviceDrop.emit(packet, "route-error", device);
      else device.send(packet, neighbour.address, ip.etherType);
    }
  }
}
