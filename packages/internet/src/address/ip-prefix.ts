import { checkInteger } from "@packetloom/core";
import type { IpAddress } from "./ip-address.js";
import { toIpAddress } from "./parse-address.js";

/** An address and the length of its network part, as in `10.0.1.1/24`. */
export class IpPrefix {
  /** The whole address, host part included. */
  readonly address: IpAddress;
  /** How many leading bits name the network. */
  readonly length: number;

  constructor(address: IpAddress, length: number) {
    this.address = address;
    this.length = checkInteger("a prefix length", length, 0, address.version === 4 ? 32 : 128);
  }

  /** Reads text such as `"10.0.1.1/24"`. */
  static parse(text: string): IpPrefix {
    const [, address, length] = /^([^/]+)\/(\d{1,3})$/.exec(text) ?? [];
    if (address === undefined)
      throw new RangeError(`"${text}" is not an address with a prefix length, such as 10.0.1.1/24`);
    return new IpPrefix(toIpAddress(address), Number(length));
  }

  /** The address with its host part cleared. */
  get network(): IpAddress {
    return this.address.masked(this.length);
  }

  /** Whether `address` is on this network. */
  contains(address: IpAddress): boolean {
    return address.version === this.address.version && address.masked(this.length).equals(this.network);
  }

  /** The address, a slash and the length. */
  toString(): string {
    return `${this.address}/${this.length}`;
  }
}

/** A prefix as options take it: an {@link IpPrefix}, or its text. */
export type IpPrefixLike = IpPrefix | string;

/** Turns an option into an {@link IpPrefix}. */
export function toIpPrefix(prefix: IpPrefixLike): IpPrefix {
  return prefix instanceof IpPrefix ? prefix : IpPrefix.parse(prefix);
}
