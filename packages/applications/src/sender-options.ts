import {
  checkPort,
  type Endpoint,
  type IpAddressLike,
  type SocketOptions,
  toIpAddress,
} from "@packetloom/internet";
import type { ApplicationOptions } from "@packetloom/network";

/** Options of an application that sends to one peer. */
export interface SenderOptions extends ApplicationOptions, SocketOptions {
  /** The peer's address. */
  readonly address: IpAddressLike;
  /** The peer's port. */
  readonly port: number;
}

/** Checks the peer now, so that a mistake does not wait for the start time. */
export function peerOf({ address, port }: SenderOptions): Endpoint {
  return { address: toIpAddress(address), port: checkPort(port) };
}
