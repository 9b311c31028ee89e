import { type DropReason, type Node, type Packet, readUint } from "@packetloom/network";
import type { Endpoint, IpAddress } from "../address/ip-address.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import { EphemeralPorts } from "../ip/ephemeral-ports.js";
import type { IpInterface } from "../ip/ip-interface.js";
import { PortTable } from "../ip/port-table.js";
import { transportOf } from "../ip/transport.js";
import { type IpHeader, IpProtocol } from "../wire/ip-header.js";
import { UdpHeader } from "../wire/udp.js";

/** Takes a datagram's payload, its sender, and the address that it was sent to. */
export type DatagramHandler = (packet: Packet, from: Endpoint, to: IpAddress) => void;

/** A socket's claim on a port, for one local address or for all. */
export interface UdpBinding {
  readonly localAddress: IpAddress | undefined;
  deliver(packet: Packet, from: Endpoint, to: IpAddress): void;
  deliverError(error: IcmpError, to: Endpoint): void;
}

/** A node's UDP ports. */
export class Udp {
  readonly #node: Node;
  readonly #bindings: PortTable<UdpBinding>;
  readonly #ephemeral = new EphemeralPorts();
  // The last port that had a socket for all addresses, and that socket.
  #lastPort = -1;
  #lastBinding: UdpBinding | undefined;

  constructor(node: Node) {
    this.#node = node;
    this.#bindings = new PortTable("UDP", node);
  }

  static of(node: Node): Udp {
    return transportOf(node, Udp, IpProtocol.udp);
  }

  /** Claims `wanted`, or any free port, and returns the port. */
  bind(binding: UdpBinding, wanted: number | undefined): number {
    const port = wanted ?? this.#ephemeral.take((candidate) => !this.#bindings.has(candidate));
    if (port === undefined) throw new Error(`node "${this.#node.name}" has no free UDP port left`);
    this.#bindings.claim(port, binding);
    return port;
  }

  unbind(binding: UdpBinding, port: number): void {
    this.#lastPort = -1;
    this.#bindings.release(port, binding);
  }

  decode(packet: Packet, ip: IpHeader): DropReason | undefined {
    return UdpHeader.decode(packet, ip);
  }

  receive(packet: Packet, ip: IpHeader, incoming: IpInterface): void {
    const udp = packet.removeHeader(UdpHeader);
    if (udp === undefined) return;
    const port = udp.destinationPort;
    const binding = port === this.#lastPort ? this.#lastBinding : this.#find(port, ip.destination, incoming);
    if (binding !== undefined) {
      binding.deliver(packet, { address: ip.source, port: udp.sourcePort }, ip.destination);
    } else {
      packet.addHeader(udp);
      incoming.ip.icmp.sendError("port-unreachable", ip, packet);
    }
  }

  receiveError(error: IcmpError): void {
    const { header, quote } = error;
    this.#find(readUint(quote, 0, 2), header.source)?.deliverError(error, {
      address: header.destination,
      port: readUint(quote, 2, 2),
    });
  }

  #find(port: number, address: IpAddress, incoming?: IpInterface): UdpBinding | undefined {
    const binding = this.#bindings.find(
      port,
      (own) => own.equals(address) || Boolean(incoming?.isGroupAddress(address) && incoming.hasAddress(own)),
    );
    if (binding !== undefined && binding.localAddress === undefined) {
      this.#lastPort = port;
      this.#lastBinding = binding;
    }
    return binding;
  }
}
