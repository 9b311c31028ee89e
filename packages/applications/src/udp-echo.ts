import { TraceSource } from "@packetloom/core";
import { checkPort, type Endpoint, type IpAddress, UdpSocket } from "@packetloom/internet";
import { Application, type Node, type Packet } from "@packetloom/network";
import { ConstantRateSource } from "./constant-rate-source.js";
import type { ListenerOptions } from "./packet-sink.js";

/** Sends datagrams at a constant rate, and reports those that come back. */
export class UdpEchoClient extends ConstantRateSource {
  /** A datagram has come back. */
  readonly rx = new TraceSource<[packet: Packet, from: Endpoint]>();
  #receivedPackets = 0;

  /** How many datagrams have come back. */
  get receivedPackets(): number {
    return this.#receivedPackets;
  }

  protected override onReply(packet: Packet, from: Endpoint): void {
    this.#receivedPackets++;
    this.rx.dispatch?.(packet, from);
  }
}

/** Sends each UDP datagram back to its sender, with the same uid (RFC 862). */
export class UdpEchoServer extends Application {
  /** A datagram has arrived, and is about to be sent back. */
  readonly rx = new TraceSource<[packet: Packet, from: Endpoint]>();
  readonly #options: ListenerOptions;
  #socket: UdpSocket | undefined;

  constructor(node: Node, options: ListenerOptions) {
    checkPort(options.port);
    super(node, options);
    this.#options = { ...options };
  }

  protected override onStart(): void {
    const { port: localPort, localAddress } = this.#options;
    this.#socket = new UdpSocket(this.node, {
      localPort,
      localAddress,
      onReceive: (packet, from, to) => this.#echo(packet, from, to),
    });
  }

  protected override onStop(): void {
    this.#socket?.close();
  }

  #echo(packet: Packet, from: Endpoint, to: IpAddress): void {
    this.rx.dispatch?.(packet, from);
    // RFC 768: a source port of zero means that no reply is wanted.
    if (from.port !== 0) this.#socket?.sendTo(packet, from.address, from.port, to);
  }
}
