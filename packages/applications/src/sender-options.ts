import { OptionSet } from "@packetloom/core";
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

const SOCKET_OPTION_KINDS = {
  localPort: "other",
  localAddress: "other",
  ttl: "other",
  dscp: "other",
  dontFragment: "other",
} as const;

export const SENDER_OPTION_KINDS = {
  ...SOCKET_OPTION_KINDS,
  name: "other",
  start: "time",
  stop: "end",
  address: "other",
  port: "other",
} as const;

/** For picking what a UDP or ping socket takes out of an application's options. */
export const SOCKET_OPTIONS = new OptionSet<SocketOptions>("A socket", SOCKET_OPTION_KINDS);

/** Checks the peer now, so that a mistake does not wait for the start time. */
export function peerOf({ address, port }: SenderOptions): Endpoint {
  return { address: toIpAddress(address), port: checkPort(port) };
}
