import type { Time } from "@packetloom/core";
import type { DropReason, MacAddress, NetDevice } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IpPrefix } from "../address/ip-prefix.js";
import type { NeighbourCache, NeighbourSettings } from "../neighbour/neighbour-cache.js";
import type { NeighbourLink } from "../neighbour/neighbour-link.js";
import type { IpHeader, IpHeaderFields } from "../wire/ip-header.js";

/** All that differs between the two IP versions. Sizes are in bytes. */
export interface IpVersion {
  readonly number: 4 | 6;
  readonly etherType: number;
  readonly loopback: readonly [IpPrefix];
  readonly leastMtu: number;
  readonly mostPayload: number;
  readonly reassemblyTimeout: Time;
  readonly Header: { new (fields: IpHeaderFields): IpHeader; read(bytes: Uint8Array): IpHeader | DropReason };
  readonly Resolver: new (
    via: NeighbourLink,
    device: NetDevice,
    settings: NeighbourSettings,
  ) => NeighbourCache;
  linkLocalAddress(mac: MacAddress): IpAddress | undefined;
  isLinkLocal(address: IpAddress): boolean;
  /** Whether it means everyone on a link that has these prefixes. */
  isBroadcast(address: IpAddress, prefixes: readonly IpPrefix[]): boolean;
  /** Whether an interface with these addresses is in the group without being told. */
  isAlwaysJoined(group: IpAddress, own: readonly IpAddress[]): boolean;
}
