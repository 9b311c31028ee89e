import { checkInteger } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import type { IpAddress, IpAddressLike } from "../address/ip-address.js";
import { toIpAddress } from "../address/parse-address.js";
import { IpLayer } from "./ip-layer.js";

/** Options that every socket has. */
export interface SocketOptions {
  /** The local port, from 1 to 65,535. By default a free one, counting from 49,153. */
  readonly localPort?: number | undefined;
  /** The one local address that it uses. By default it receives on all, and sends from the one that the route gives. It also chooses the link for multicast. */
  readonly localAddress?: IpAddressLike | undefined;
  /** The time to live of its packets, from 1 to 255. By default the node's. */
  readonly ttl?: number | undefined;
  /** The differentiated-services code point of its packets, from 0, the default, to 63. */
  readonly dscp?: number | undefined;
  /**
   * Whether a packet that is too big for the path is dropped and reported, and not fragmented. Default false.
   * With TCP this is path MTU discovery, which IPv6 always does.
   */
  readonly dontFragment?: boolean | undefined;
}

export const SOCKET_OPTION_KINDS = {
  localPort: "other",
  localAddress: "other",
  ttl: "other",
  dscp: "other",
  dontFragment: "other",
} as const;

/** {@link SocketOptions}, checked. */
export interface SocketSettings {
  readonly localPort: number | undefined;
  readonly localAddress: IpAddress | undefined;
  readonly ttl: number | undefined;
  readonly tos: number;
  readonly dontFragment: boolean;
}

/** Returns `port` if it is from 1 to 65,535, or throws a RangeError. */
export function checkPort(port: number): number {
  return checkInteger("port", port, 1, 65535);
}

/** The layer that reaches `address` from `node`. Throws if it is not installed. */
export function layerFor(node: Node, address: IpAddress): IpLayer {
  const layer = IpLayer.of(node, address.version);
  if (layer === undefined)
    throw new Error(`node "${node.name}" has no IPv${address.version}, which ${address} needs`);
  return layer;
}

export function resolveSocketOptions(
  node: Node,
  { localPort, localAddress, ttl, dscp = 0, dontFragment = false }: SocketOptions,
): SocketSettings {
  const parsed = localAddress === undefined ? undefined : toIpAddress(localAddress);
  const address = parsed?.isUnspecified ? undefined : parsed;
  if (address && !layerFor(node, address).owns(address))
    throw new RangeError(`${address} is not an address of node "${node.name}"`);
  return {
    localPort: localPort === undefined ? undefined : checkPort(localPort),
    localAddress: address,
    ttl: ttl === undefined ? undefined : checkInteger("ttl", ttl, 1, 255),
    tos: checkInteger("dscp", dscp, 0, 63) << 2,
    dontFragment,
  };
}
