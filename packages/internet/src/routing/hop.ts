import type { IpAddress } from "../address/ip-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import type { Route } from "./routing-protocol.js";

/**
 * What one node's router answered for one flow. A socket keeps the first hop of its flow, each hop leads to the next,
 * and a packet carries the one that it is coming to. So only a flow's first packet is looked up, or hashed to one of
 * several equal paths; in a large network that costs eight cache misses, where a hop is one.
 */
export class Hop implements Route {
  /** Who answered, for which destination, and at which version of the routes. If any of these differs, it is asked again. */
  router: object | undefined;
  destination: IpAddress | undefined;
  version = 0;
  /** Whether the destination is that node itself. */
  isLocal = false;
  interface: IpInterface = undefined as never;
  gateway: IpAddress | undefined;
  next: Hop | undefined;
}
