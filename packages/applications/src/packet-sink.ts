import { OptionSet, TraceSource } from "@packetloom/core";
import { checkPort, type Endpoint, type IpAddressLike, UdpSocket } from "@packetloom/internet";
import { Application, type ApplicationOptions, Node, type Packet } from "@packetloom/network";

/** Options of an application that waits on a port. */
export interface ListenerOptions extends ApplicationOptions {
  /** The port that it listens on. */
  readonly port: number;
  /** The one address that it listens on. By default it listens on all. */
  readonly localAddress?: IpAddressLike | undefined;
}

export const LISTENER_OPTION_KINDS = {
  name: "other",
  start: "time",
  stop: "end",
  port: "other",
  localAddress: "other",
} as const;

/** Options of a {@link PacketSink}. */
export interface PacketSinkOptions extends ListenerOptions {
  /** A multicast group that it also receives, on all of its node's links. */
  readonly group?: IpAddressLike | undefined;
}

const OPTIONS = new OptionSet<PacketSinkOptions>("PacketSink", { ...LISTENER_OPTION_KINDS, group: "other" });

/** Takes and counts what is sent to a UDP port. */
export class PacketSink extends Application {
  /** A payload has arrived. */
  readonly rx = new TraceSource<[packet: Packet, from: Endpoint]>();
  readonly #options: PacketSinkOptions;
  #socket: UdpSocket | undefined;
  #receivedPackets = 0;
  #receivedBytes = 0;

  constructor(node: Node, options: PacketSinkOptions) {
    OPTIONS.check(options, Node.check(node, "PacketSink").simulator.log, new.target !== PacketSink);
    checkPort(options.port);
    super(node, options);
    this.#options = { ...options };
  }

  /** How many payloads have arrived. */
  get receivedPackets(): number {
    return this.#receivedPackets;
  }

  /** How many bytes of payload have arrived. */
  get receivedBytes(): number {
    return this.#receivedBytes;
  }

  protected override onStart(): void {
    const { port: localPort, localAddress, group } = this.#options;
    this.#socket = new UdpSocket(this.node, {
      localPort,
      localAddress,
      onReceive: (packet, from) => this.#count(packet, from),
    });
    if (group !== undefined) this.#socket.joinGroup(group);
  }

  protected override onStop(): void {
    this.#socket?.close();
  }

  #count(packet: Packet, from: Endpoint): void {
    this.#receivedPackets++;
    this.#receivedBytes += packet.size;
    this.rx.dispatch?.(packet, from);
  }
}
