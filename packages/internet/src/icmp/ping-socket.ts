import { OptionSet } from "@packetloom/core";
import { Node, Packet, type Payload } from "@packetloom/network";
import type { IpAddress, IpAddressLike } from "../address/ip-address.js";
import { toIpAddress } from "../address/parse-address.js";
import type { IpLayer } from "../ip/ip-layer.js";
import {
  layerFor,
  resolveSocketOptions,
  type SocketOptions,
  type SocketSettings,
} from "../ip/socket-options.js";
import { IcmpHeader } from "../wire/icmp.js";
import type { IpHeader } from "../wire/ip-header.js";
import type { IcmpError } from "./icmp-error.js";

/** Options of a {@link PingSocket}. */
export interface PingSocketOptions extends Omit<SocketOptions, "localPort"> {
  /** Called with each reply: its sequence number, its payload and its IP header. */
  readonly onReply?: ((sequence: number, packet: Packet, header: IpHeader) => void) | undefined;
  /** Called when ICMP reports that a request did not get through. */
  readonly onError?: ((sequence: number, error: IcmpError) => void) | undefined;
}

const OPTIONS = new OptionSet<PingSocketOptions>("PingSocket", {
  localAddress: "other",
  ttl: "other",
  dscp: "other",
  dontFragment: "other",
  onReply: "other",
  onError: "other",
});

/** Sends ICMP echo requests to one address, and hears what comes back. */
export class PingSocket {
  readonly #ip: IpLayer;
  readonly #destination: IpAddress;
  readonly #settings: SocketSettings;
  readonly #identifier: number;

  constructor(node: Node, address: IpAddressLike, options: PingSocketOptions = {}) {
    OPTIONS.check(options, Node.check(node, "PingSocket").simulator.log, new.target !== PingSocket);
    const { onReply = (): void => {}, onError = (): void => {} } = options;
    this.#destination = toIpAddress(address);
    this.#ip = layerFor(node, this.#destination);
    this.#settings = resolveSocketOptions(node, options);
    this.#identifier = this.#ip.icmp.listen({ hearReply: onReply, hearError: onError });
  }

  /** Sends a request with the low 16 bits of `sequence`. Returns false if there is no route. */
  send(sequence: number, payload: Payload): boolean {
    const ip = this.#ip;
    const { localAddress, ttl, tos, dontFragment } = this.#settings;
    const { echoRequest, protocol } = ip.icmp.dialect;
    const source = localAddress ?? ip.anySourceFor(this.#destination);
    if (source === undefined) return false;
    const packet = new Packet(ip.node.simulator, payload);
    packet.addHeader(new IcmpHeader(echoRequest, 0, this.#identifier * 0x10000 + (sequence & 0xffff)));
    return ip.send(packet, { source, destination: this.#destination, protocol, ttl, tos, dontFragment });
  }

  /** Stops listening. */
  close(): void {
    this.#ip.icmp.unlisten(this.#identifier);
  }
}
