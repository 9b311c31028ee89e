import type { NetDevice } from "@packetloom/network";
import { Ipv4 } from "../ipv4/ipv4.js";
import { Ipv6 } from "../ipv6/ipv6.js";
import { IpPrefix, type IpPrefixLike, toIpPrefix } from "./ip-prefix.js";
import { Ipv4Address } from "./ipv4-address.js";
import { Ipv6Address } from "./ipv6-address.js";

function checkDevices(devices: readonly NetDevice[]): void {
  if (!Array.isArray(devices) || !devices.every((device) => device?.node !== undefined))
    throw new TypeError("assign needs the list of one link's devices, as a helper's install returns it");
}

/** Numbers links: each gets the next network, and its devices the host numbers 1, 2, and so on. */
export class Ipv4AddressHelper {
  readonly #length: number;
  #network: number;
  /** Whether a link that does not fit is numbered elsewhere. */
  readonly #isUsual: boolean;
  #large: Ipv4AddressHelper | undefined;

  /**
   * @param firstNetwork The first link's network. Later links get the following networks of that size. The default is
   * 10.0.1.0/24, and then a link of more than 254 devices gets a /16, from 172.16.0.0 on.
   */
  constructor(firstNetwork?: IpPrefixLike) {
    const prefix = toIpPrefix(firstNetwork ?? "10.0.1.0/24");
    this.#isUsual = firstNetwork === undefined;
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
    checkDevices(devices);
    const size = 2 ** (32 - this.#length);
    if (devices.length > size - 2 && this.#isUsual) {
      this.#network += size;
      this.#large ??= new Ipv4AddressHelper("172.16.0.0/16");
      return this.#large.assign(devices);
    }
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

/** Numbers links as {@link Ipv4AddressHelper} does. Each gets a /64: fd00:1::/64, then fd00:2::/64, and so on. */
export class Ipv6AddressHelper {
  #network: bigint;
  readonly #step: bigint;

  /** @param firstNetwork The first link's /64. Later links count up in its last group that is not zero. */
  constructor(firstNetwork: IpPrefixLike = "fd00:1::/64") {
    const prefix = toIpPrefix(firstNetwork);
    if (prefix.address.version !== 6 || prefix.length !== 64 || !prefix.address.equals(prefix.network)) {
      throw new RangeError(`${prefix} is not an IPv6 network of 64 bits, such as fd00:1::/64`);
    }
    this.#network = prefix.address.toBigInt();
    this.#step = 1n << ([64n, 80n].find((shift) => (this.#network >> shift) & 0xffffn) ?? 96n);
  }

  /** Gives the devices of one link their addresses, and returns those in the same order. */
  assign<const Devices extends readonly NetDevice[]>(
    devices: Devices,
  ): { -readonly [At in keyof Devices]: Ipv6Address } {
    checkDevices(devices);
    const addresses = devices.map((device, at) => {
      const address = Ipv6Address.fromBigInt(this.#network + BigInt(at + 1));
      device.node.get(Ipv6).addInterface(device, new IpPrefix(address, 64));
      return address;
    });
    this.#network += this.#step;
    return addresses as { -readonly [At in keyof Devices]: Ipv6Address };
  }
}
