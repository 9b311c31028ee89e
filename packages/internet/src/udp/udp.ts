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
  readonly localAddress: IpAddress | undefined;
  deliver(packet: Packet, from: Endpoint, to: IpAddress): void;
}

/** A node's UDP ports. It comes into being with the node's first UDP socket. */
export class Udp {
  readonly #node: Node;
  readonly #bindings = new Map<number, UdpBinding[]>();
  readonly #ephemeral = new EphemeralPorts();
  // The last port that had a socket for all addresses, and that socket.
  #lastPort = -1;
  #lastBinding: UdpBinding | undefined;

  constructor(node: Node) {
    const layers = node.findAll(IpLayer);
    if (layers.length === 0)
      throw new Error(`node "${node.name}" has no internet stack; install one with InternetStackHelper`);
    this.#node = node;
    for (const layer of layers) layer.setProtocolHandler(IpProtocol.udp, this);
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
    if (
      others.some(
        ({ localAddress }) =>
          !localAddress || !binding.localAddress || localAddress.equals(binding.localAddress),
      )
    ) {
      throw new Error(`UDP port ${port} is already in use on node "${this.#node.name}"`);
    }
    this.#bindings.set(port, [...others, binding]);
    return port;
  }

  unbind(binding: UdpBinding, port: number): void {
    this.#lastPort = -1;
    const others = this.#bindings.get(port)?.filter((other) => other !== binding) ?? [];
    if (others.length > 0) this.#bindings.set(port, others);
    else this.#bindings.delete(port);
  }

  receive(packet: Packet, ip: IpHeader): void {
    const udp = packet.removeHeader(UdpHeader);
    if (udp === undefined) return;
    const port = udp.destinationPort;
    const binding = port === this.#lastPort ? this.#lastBinding : this.#find(port, ip.destination);
    binding?.deliver(packet, { address: ip.source, port: udp.sourcePort }, ip.destination);
  }

  #find(port: number, address: IpAddress): UdpBinding | undefined {
    const binding = this.#bindings
      .get(port)
      ?.find(({ localAddress }) => localAddress?.equals(address) ?? true);
    if (binding !== undefined && binding.localAddress === undefined) {
      this.#lastPort = port;
      this.#lastBinding = binding;
    }
    return binding;
  }
}
