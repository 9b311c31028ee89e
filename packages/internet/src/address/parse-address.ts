import { IpAddress, type IpAddressLike } from "./ip-address.js";
import { Ipv4Address } from "./ipv4-address.js";
import { Ipv6Address } from "./ipv6-address.js";

/** Turns an option into an {@link IpAddress}. Throws a RangeError if it is not one. */
export function toIpAddress(address: IpAddressLike): IpAddress {
  if (address instanceof IpAddress) return address;
  return String(address).includes(":") ? Ipv6Address.parse(address) : Ipv4Address.parse(address);
}
