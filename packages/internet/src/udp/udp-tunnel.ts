import { OptionSet } from "@packetloom/core";
import { EtherType, Node, type Packet, TagKey, VirtualNetDevice } from "@packetloom/network";
import type { IpAddressLike } from "../address/ip-address.js";
import { toIpAddress } from "../address/parse-address.js";
import { IpHeader } from "../wire/ip-header.js";
import { UdpSocket } from "./udp-socket.js";

/** Options of a {@link UdpTunnel}. */
export interface UdpTunnelOptions {
  /** The other end's address. The route to it must not lead through the tunnel. */
  readonly address: IpAddressLike;
  /** The UDP port at both ends. */
  readonly port: number;
  /** In bytes. By default what fits in 1,500 with the outer headers. */
  readonly mtu?: number | undefined;
}

/** Each pass through a tunnel renews the time to live, so a routing loop must be ended by a count of its own. */
const NESTING = new TagKey<number>("tunnel nesting");
const DEEPEST_NESTING = 4;

function etherTypeOf(packet: Packet): number {
  const version = packet.peekHeader(IpHeader)?.source.version ?? (packet.toBytes()[0] ?? 0) >> 4;
  return version === 6 ? EtherType.ipv6 : EtherType.ipv4;
}

const OPTIONS = new OptionSet<UdpTunnelOptions>("UdpTunnel", {
  address: "other",
  port: "other",
  mtu: "other",
});

/** One end of a tunnel that carries IP packets in UDP datagrams. Give its device an address and static routes. */
export class UdpTunnel {
  /** What is sent on it comes out of the other end's device. */
  readonly device: VirtualNetDevice;
  readonly #socket: UdpSocket;

  constructor(node: Node, input: UdpTunnelOptions) {
    OPTIONS.check(input, Node.check(node, "UdpTunnel").simulator.log, new.target !== UdpTunnel);
    const { address, port, mtu } = input;
    const peer = toIpAddress(address);
    this.#socket = new UdpSocket(node, { localPort: port, onReceive: (packet) => this.#unwrap(packet) });
    this.device = new VirtualNetDevice(node, {
      mtu: mtu ?? (peer.version === 4 ? 1472 : 1452),
      onSend: (packet: Packet): boolean => {
        const nesting = (packet.getTag(NESTING) ?? 0) + 1;
        packet.setTag(NESTING, nesting);
        return nesting <= DEEPEST_NESTING && this.#socket.sendTo(packet, peer, port);
      },
    });
  }

  #unwrap(packet: Packet): void {
    packet.setTag(NESTING, (packet.getTag(NESTING) ?? 1) - 1);
    this.device.receive(packet, etherTypeOf(packet));
  }
}
