import { OptionSet, TraceSource } from "@packetloom/core";
import { checkPort, type Endpoint, type IpAddress, UdpSocket } from "@packetloom/internet";
import { Application, Node, type Packet } from "@packetloom/network";
import {
  ConstantRateSource,
  type ConstantRateSourceOptions,
  type PacedSourceOptions,
  SOURCE_OPTIONS,
} from "./constant-rate-source.js";
import type { ListenerOptions } from "./packet-sink.js";
import { LISTENER_OPTION_KINDS } from "./packet-sink.js";

const CLIENT_OPTIONS = new OptionSet<PacedSourceOptions>("UdpEchoClient", SOURCE_OPTIONS.kinds);

/** Sends datagrams at a constant rate, and reports those that come back. */
export class UdpEchoClient extends ConstantRateSource {
  /** A datagram has come back. */
  readonly rx = new TraceSource<[packet: Packet, from: Endpoint]>();
  #receivedPackets = 0;

  constructor(node: Node, options: PacedSourceOptions);
  constructor(node: Node, options: ConstantRateSourceOptions);
  constructor(node: Node, options: PacedSourceOptions) {
    CLIENT_OPTIONS.check(
      options,
      Node.check(node, "UdpEchoClient").simulator.log,
      new.target !== UdpEchoClient,
    );
    super(node, options);
  }

  /** How many datagrams have come back. */
  get receivedPackets(): number {
    return this.#receivedPackets;
  }

  protected override onReply(packet: Packet, from: Endpoint): void {
    this.#receivedPackets++;
    this.rx.dispatch?.(packet, from);
  }
}

const OPTIONS = new OptionSet<ListenerOptions>("UdpEchoServer", { ...LISTENER_OPTION_KINDS });

/** Sends each UDP datagram back to its sender, with the same uid (RFC 862). */
export class UdpEchoServer extends Application {
  /** A datagram has arrived, and is about to be sent back. */
  readonly rx = new TraceSource<[packet: Packet, from: Endpoint]>();
  readonly #options: ListenerOptions;
  #socket: UdpSocket | undefined;

  constructor(node: Node, options: ListenerOptions) {
    OPTIONS.check(options, Node.check(node, "UdpEchoServer").simulator.log, new.target !== UdpEchoServer);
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
