import type { NetDevice } from "@packetloom/network";
import { Ipv4 } from "../ipv4/ipv4.js";
import { IpPrefix, type IpPrefixLike, toIpPrefix } from "./ip-prefix.js";
import { Ipv4Address } from "./ipv4-address.js";

/** Numbers links: each gets the next network, and its devices the host numbers 1, 2, and so on. */
export class Ipv4AddressHelper {
  readonly #length: number;
  #network: number;

  /** @param firstNetwork The first link's network. Later links get the following networks of that size. */
  constructor(firstNetwork: IpPrefixLike = "10.0.1.0/24") {
    const prefix = toIpPrefix(firstNetwork);
    if (!(prefix.address instanceof Ipv4Address) || !prefix.address.equals(prefix.network)) {
      throw new RangeError(`${prefix} is not an IPv4 network, such as 10.0.1.0/24`);
    }
    this.#length = prefix.length;
    this.#network = prefix.address.value;
  }

  /** Gives the devices of one link their addresses, and returns those in the same order. */
  assign<const Devices extends readonly NetDevice[]>(
    devices: Devices,
  ): { -readonly [At in keyof Devices]: Ipv4Address } {
    const size = 2 ** (32 - this.#length);
    if (devices.length > size - 2)
      throw new RangeError(`a /${this.#length} network has no room for ${devices.length} devices`);
    const addresses = devices.map((device, at) => {
      const address = new Ipv4Address(this.#network + at + 1);
      device.node.get(Ipv4).addInterface(device, new IpPrefix(address, this.#length));
      return address;
    });
    this.#network += size;
    return addresses as { -readonly [At in keyof Devices]: Ipv4Address };
  }
}
