import { IpAddress, type IpAddressLike } from "./ip-address.js";
import { Ipv4Address } from "./ipv4-address.js";

/** Turns an option into an {@link IpAddress}. Throws a RangeError if it is not one. */
export function toIpAddress(address: IpAddressLike): IpAddress {
  return address instanceof IpAddress ? address : Ipv4Address.parse(address);
}
