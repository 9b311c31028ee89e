import { type DropReason, type Node, Packet, readUint } from "@packetloom/network";
import type { Endpoint, IpAddress } from "../address/ip-address.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import { EphemeralPorts } from "../ip/ephemeral-ports.js";
import type { IpInterface } from "../ip/ip-interface.js";
import type { IpLayer } from "../ip/ip-layer.js";
import { PortTable } from "../ip/port-table.js";
import { transportOf } from "../ip/transport.js";
import { type IpHeader, IpProtocol, mixBits } from "../wire/ip-header.js";
import { TcpFlag, TcpHeader } from "../wire/tcp.js";
import { ConnectionTable, hashEnds, type SegmentTaker } from "./connection-table.js";
import type { Ends } from "./segment-writer.js";
import { TimeWait } from "./time-wait.js";

/** A listener's claim on a port. */
export interface SynTaker {
  readonly localAddress: IpAddress | undefined;
  receiveSyn(packet: Packet, syn: TcpHeader, header: IpHeader, incoming: IpInterface): void;
}

/** A node's TCP: it finds each segment's connection or listener, and refuses the rest. */
export class Tcp {
  readonly connections = new ConnectionTable();
  readonly listeners: PortTable<SynTaker>;
  readonly #node: Node;
  readonly #ephemeral = new EphemeralPorts();
  /** The peer for which the last search found no port. Another is futile until a connection ends. */
  #exhausted: string | undefined;

  constructor(node: Node) {
    this.#node = node;
    this.listeners = new PortTable("TCP", node);
  }

  static of(node: Node): Tcp {
    return transportOf(node, Tcp, IpProtocol.tcp);
  }

  /** `wanted` if it is free for a connection from `address` to `remote`; or without it, the next port that is free or only waits. */
  choosePort(address: IpAddress, remote: Endpoint, wanted: number | undefined): number | undefined {
    const holderOf = (port: number): SegmentTaker | undefined =>
      this.connections.find(address, port, remote.address, remote.port);
    if (wanted !== undefined) return holderOf(wanted) ? undefined : wanted;
    const peer = (): string =>
      `${address.key} ${remote.address.key} ${remote.port} ${this.connections.removals}`;
    if (this.#exhausted !== undefined && peer() === this.#exhausted) return undefined;
    const port = this.#ephemeral.take((candidate) => {
      const holder = holderOf(candidate);
      return !this.listeners.has(candidate) && (holder === undefined || holder instanceof TimeWait);
    });
    if (port === undefined) this.#exhausted = peer();
    // Ports come round in order, so this wait is the oldest, and the peer takes a newer SYN (RFC 6191 §2).
    else (holderOf(port) as TimeWait | undefined)?.end();
    return port;
  }

  /** RFC 9293 §3.4.1: a clock that ticks every 4 µs, plus a number of the connection's own. It is repeatable, not secret. */
  initialSequence({ local, remote }: Ends): number {
    const { now, random } = this.#node.simulator;
    const offset = mixBits(
      hashEnds(local.port, remote.port, remote.address) ^
        mixBits(local.address.hash ^ random.seed) ^
        random.run,
    );
    return (offset + Math.floor(now / 4000)) >>> 0;
  }

  decode(packet: Packet, header: IpHeader): DropReason | undefined {
    return TcpHeader.decode(packet, header);
  }

  receive(packet: Packet, header: IpHeader, incoming: IpInterface): void {
    const tcp = packet.removeHeader(TcpHeader);
    if (tcp === undefined) return;
    const { source, destination } = header;
    if (
      this.connections
        .find(destination, tcp.destinationPort, source, tcp.sourcePort)
        ?.receive(packet, tcp, header)
    )
      return;
    const { ip } = incoming;
    if (ip.isGroupAddress(destination) || ip.isGroupAddress(source) || source.isUnspecified) return;
    // §3.10.7.1 and §3.10.7.2.
    const listener = this.listeners.find(tcp.destinationPort, (own) => own.equals(destination));
    if (listener === undefined || tcp.flags & TcpFlag.ack) this.refuse(ip, tcp, header, packet.size);
    else if ((tcp.flags & (TcpFlag.syn | TcpFlag.rst)) === TcpFlag.syn)
      listener.receiveSyn(packet, tcp, header, incoming);
  }

  receiveError(error: IcmpError): void {
    const { header, quote } = error;
    const connection = this.connections.find(
      header.source,
      readUint(quote, 0, 2),
      header.destination,
      readUint(quote, 2, 2),
    );
    connection?.receiveError?.(error, readUint(quote, 4, 4));
  }

  /** Answers a segment with a reset that its sender will accept (§3.5.2). */
  refuse(ip: IpLayer, tcp: TcpHeader, header: IpHeader, payloadSize: number): void {
    const { flags } = tcp;
    if (flags & TcpFlag.rst) return;
    const hasAck = (flags & TcpFlag.ack) !== 0;
    const length = payloadSize + (flags & TcpFlag.fin ? 1 : 0) + (flags & TcpFlag.syn ? 1 : 0);
    const packet = new Packet(this.#node.simulator);
    packet.addHeader(
      new TcpHeader({
        sourcePort: tcp.destinationPort,
        destinationPort: tcp.sourcePort,
        sequence: hasAck ? tcp.acknowledgment : 0,
        acknowledgment: hasAck ? 0 : (tcp.sequence + length) >>> 0,
        flags: hasAck ? TcpFlag.rst : TcpFlag.rst | TcpFlag.ack,
        window: 0,
      }),
    );
    ip.send(packet, { source: header.destination, destination: header.source, protocol: IpProtocol.tcp });
  }
}
