import type { Node, Packet } from "@packetloom/network";
import type { Endpoint, IpAddress } from "../address/ip-address.js";
import { EphemeralPorts } from "../ip/ephemeral-ports.js";
import { IpLayer } from "../ip/ip-layer.js";
import { type IpHeader, IpProtocol } from "../wire/ip-header.js";
import { UdpHeader } from "../wire/udp.js";

/** Takes a datagram's payload, its sender, and the address that it was sent to. */
export type DatagramHandler = (packet: Packet, from: Endpoint, to: IpAddress) => void;

/** A socket's claim on a port, for one local address or for all. */
export interface UdpBinding {
  readonly address: IpAddress | undefined;
  readonly receive: DatagramHandler;
}

/** A node's UDP ports. It comes into being with the node's first UDP socket. */
export class Udp {
  readonly #node: Node;
  readonly #bindings = new Map<number, UdpBinding[]>();
  readonly #ephemeral = new EphemeralPorts();

  constructor(node: Node) {
    const layers = node.findAll(IpLayer);
    if (layers.length === 0)
      throw new Error(`node "${node.name}" has no internet stack; install one with InternetStackHelper`);
    this.#node = node;
    for (const layer of layers)
      layer.setProtocolHandler(IpProtocol.udp, (packet, header) => this.#receive(packet, header));
    node.aggregate(this);
  }

  static of(node: Node): Udp {
    return node.find(Udp) ?? new Udp(node);
  }

  /** Claims `wanted`, or any free port, and returns the port. */
  bind(binding: UdpBinding, wanted: number | undefined): number {
    const port = wanted ?? this.#ephemeral.take((candidate) => !this.#bindings.has(candidate));
    if (port === undefined) throw new Error(`node "${this.#node.name}" has no free UDP port left`);
    const others = this.#bindings.get(port) ?? [];
    if (others.some(({ address }) => !address || !binding.address || address.equals(binding.address))) {
      throw new Error(`UDP port ${port} is already in use on node "${this.#node.name}"`);
    }
    this.#bindings.set(port, [...others, binding]);
    return port;
  }

  unbind(binding: UdpBinding, port: number): void {
    const others = this.#bindings.get(port)?.filter((other) => other !== binding) ?? [];
    if (others.length > 0) this.#bindings.set(port, others);
    else this.#bindings.delete(port);
  }

  #receive(packet: Packet, ip: IpHeader): void {
    const udp = packet.removeHeader(UdpHeader);
    const bindings = udp && this.#bindings.get(udp.destinationPort);
    if (udp === undefined || bindings === undefined) return;
    for (const { address, receive } of bindings) {
      if (address === undefined || address.equals(ip.destination))
        receive(packet, { address: ip.source, port: udp.sourcePort }, ip.destination);
    }
  }
}
