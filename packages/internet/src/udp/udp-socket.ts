import { OptionSet } from "@packetloom/core";
import { type NetDevice, Node, Packet, type Payload } from "@packetloom/network";
import type { Endpoint, IpAddress, IpAddressLike } from "../address/ip-address.js";
import { toIpAddress } from "../address/parse-address.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import type { IpLayer, IpSendOptions } from "../ip/ip-layer.js";
import {
  checkPort,
  layerFor,
  resolveSocketOptions,
  SOCKET_OPTION_KINDS,
  type SocketOptions,
  type SocketSettings,
} from "../ip/socket-options.js";
import { Hop } from "../routing/hop.js";
import { IpProtocol } from "../wire/ip-header.js";
import { UdpHeader } from "../wire/udp.js";
import { type DatagramHandler, Udp } from "./udp.js";

/** The largest UDP payload, in bytes: what fits in an IPv4 packet. */
export const MAX_UDP_PAYLOAD = 65507;

/** Options of a {@link UdpSocket}. */
export interface UdpSocketOptions extends SocketOptions {
  /** Called with each datagram that arrives. */
  readonly onReceive?: DatagramHandler | undefined;
  /** Called when ICMP reports that a datagram did not get through, with where it was going. */
  readonly onError?: ((error: IcmpError, to: Endpoint) => void) | undefined;
}

/** All that is the same for each datagram to one peer. */
interface Path extends IpSendOptions {
  readonly ip: IpLayer;
  readonly header: UdpHeader;
}

const OPTIONS = new OptionSet<UdpSocketOptions>("UdpSocket", {
  ...SOCKET_OPTION_KINDS,
  onReceive: "other",
  onError: "other",
});

/** A UDP socket. It has its port from creation until {@link close}. */
export class UdpSocket {
  /** The node that it is on. */
  readonly node: Node;
  /** Its own port. */
  readonly localPort: number;
  /** Its own address, if it uses only one. */
  readonly localAddress: IpAddress | undefined;
  /** Called with each datagram that arrives. Without it, datagrams are discarded. */
  onReceive: DatagramHandler | undefined;
  /** Called when ICMP reports that a datagram did not get through, with where it was going. */
  onError: UdpSocketOptions["onError"];
  readonly #settings: SocketSettings;
  #memberships: (() => void)[] | undefined;

  #peer: Endpoint | undefined;
  #pathToPeer: Path | undefined;
  #isClosed = false;

  constructor(node: Node, options: UdpSocketOptions = {}) {
    OPTIONS.check(options, Node.check(node, "UdpSocket").simulator.log, new.target !== UdpSocket);
    this.node = node;
    this.onReceive = options.onReceive;
    this.onError = options.onError;
    this.#settings = resolveSocketOptions(node, options);
    this.localAddress = this.#settings.localAddress;
    this.localPort = Udp.of(node).bind(this, this.#settings.localPort);
  }

  /** Sets the peer that {@link send} sends to. From then on, the socket hears only that peer. */
  connect(address: IpAddressLike, port: number): void {
    this.#peer = { address: toIpAddress(address), port: checkPort(port) };
    this.#pathToPeer = undefined;
  }

  /**
   * Sends a datagram to the connected peer: bytes, a number of bytes, or a packet, which is handed over.
   * Returns false if there is no route. True does not mean that it arrives.
   */
  send(data: Packet | Payload): boolean {
    const peer = this.#peer;
    if (peer === undefined) throw new Error("this UDP socket has no peer; call connect first, or use sendTo");
    if (this.#pathToPeer !== undefined) return this.#send(data, this.#pathToPeer);
    // The source address is settled by the first datagram that has a route.
    const path = this.#pathTo(peer.address, peer.port);
    if (path) path.firstHop = new Hop();
    const hasRoute = this.#send(data, path);
    if (hasRoute && this.#peer === peer) this.#pathToPeer = path;
    return hasRoute;
  }

  /**
   * Like {@link send}, to any address and port. `source` is used if it is one of the node's addresses:
   * pass the one that a request came to, so that the reply comes from where the client expects.
   */
  sendTo(data: Packet | Payload, address: IpAddressLike, port: number, source?: IpAddress): boolean {
    return this.#send(data, this.#pathTo(toIpAddress(address), checkPort(port), source));
  }

  /** Receives a multicast group, on the link of `device` or else on all of the node's links, until it is closed. */
  joinGroup(address: IpAddressLike, device?: NetDevice): void {
    const group = toIpAddress(address);
    const links = layerFor(this.node, group).interfaces.filter(
      (link) => link.device && (!device || link.device === device),
    );
    if (links.length === 0)
      throw new RangeError(`node "${this.node.name}" has no such link on which to join ${group}`);
    this.#memberships = [...(this.#memberships ?? []), ...links.map((link) => link.joinGroup(group))];
  }

  /** @internal */
  deliverError(error: IcmpError, to: Endpoint): void {
    this.onError?.(error, to);
  }

  /** Gives up the port, and leaves its groups. */
  close(): void {
    for (const leave of this.#memberships ?? []) leave();
    this.#isClosed = true;
    Udp.of(this.node).unbind(this, this.localPort);
  }

  #pathTo(destination: IpAddress, port: number, preferred?: IpAddress): Path | undefined {
    const { localAddress, ttl, tos, dontFragment } = this.#settings;
    const ip = layerFor(this.node, destination);
    if (localAddress) ip.checkVersion(localAddress);
    const source =
      localAddress ?? (preferred && ip.owns(preferred) ? preferred : ip.anySourceFor(destination));
    return (
      source && {
        ip,
        header: new UdpHeader(this.localPort, port),
        source,
        destination,
        protocol: IpProtocol.udp,
        ttl,
        tos,
        dontFragment,
        lastHeader: undefined,
        firstHop: undefined,
      }
    );
  }

  #send(data: Packet | Payload, path: Path | undefined): boolean {
    if (this.#isClosed) throw new Error("this UDP socket is closed");
    const packet = data instanceof Packet ? data : new Packet(this.node.simulator, data);
    if (packet.size > MAX_UDP_PAYLOAD) {
      throw new RangeError(
        `${packet.size} bytes do not fit in a UDP datagram, which holds ${MAX_UDP_PAYLOAD}`,
      );
    }
    if (path === undefined) return false;
    packet.addHeader(path.header);
    return path.ip.send(packet, path);
  }

  /** @internal */
  deliver(packet: Packet, from: Endpoint, to: IpAddress): void {
    const peer = this.#peer;
    if (peer === undefined || (peer.port === from.port && peer.address.equals(from.address)))
      this.onReceive?.(packet, from, to);
  }
}
