import {
  checkInteger,
  checkPositive,
  type Time,
  type TimeLike,
  Timer,
  TraceSource,
  toTime,
} from "@packetloom/core";
import { type Endpoint, MAX_UDP_PAYLOAD, UdpSocket } from "@packetloom/internet";
import { Application, type Node, Packet, type Payload } from "@packetloom/network";
import { peerOf, type SenderOptions } from "./sender-options.js";

/** Options of a {@link ConstantRateSource}. It needs `size` or `payload`. */
export interface ConstantRateSourceOptions extends SenderOptions {
  /** The payload of each datagram, in bytes. */
  readonly size?: number | undefined;
  /** Real bytes for each datagram, in place of `size`. */
  readonly payload?: Uint8Array | undefined;
  /** The time from one datagram to the next. */
  readonly interval: TimeLike;
  /** How many datagrams it sends. By default there is no limit. */
  readonly count?: number | undefined;
}

/** Sends a UDP datagram as it starts, and another after each interval, like ns-3's UdpClient. */
export class ConstantRateSource extends Application {
  /** A datagram's payload is about to be sent. */
  readonly tx = new TraceSource<[packet: Packet]>();
  readonly #options: ConstantRateSourceOptions;
  readonly #peer: Endpoint;
  readonly #payload: Payload;
  readonly #interval: Time;
  readonly #count: number;
  readonly #timer: Timer;
  #socket: UdpSocket | undefined;
  #sentPackets = 0;

  constructor(node: Node, options: ConstantRateSourceOptions) {
    const size = checkInteger(
      "size",
      options.payload?.length ?? (options.size as number),
      0,
      MAX_UDP_PAYLOAD,
    );
    const interval = checkPositive("interval", toTime(options.interval)) as Time;
    const count = checkInteger("count", options.count ?? Number.MAX_SAFE_INTEGER);
    const peer = peerOf(options);
    super(node, options);
    this.#options = { ...options };
    this.#peer = peer;
    this.#payload = options.payload ?? size;
    this.#interval = interval;
    this.#count = count;
    this.#timer = new Timer(node.simulator, () => this.#send());
  }

  /** How many datagrams it has offered to its socket. */
  get sentPackets(): number {
    return this.#sentPackets;
  }

  protected override onStart(): void {
    this.#socket = new UdpSocket(this.node, {
      ...this.#options,
      onReceive: (packet, from) => this.onReply(packet, from),
    });
    this.#socket.connect(this.#peer.address, this.#peer.port);
    if (this.#count > 0) this.#timer.start(0);
  }

  protected override onStop(): void {
    this.#timer.cancel();
    this.#socket?.close();
  }

  /** Makes the next datagram's payload. Override it to add headers or tags. */
  protected makePacket(): Packet {
    return new Packet(this.simulator, this.#payload);
  }

  /** Called with each datagram that the peer sends back. */
  protected onReply(_packet: Packet, _from: Endpoint): void {}

  #send(): void {
    const packet = this.makePacket();
    this.tx.dispatch?.(packet);
    this.#socket?.send(packet);
    if (++this.#sentPackets < this.#count) this.#timer.start(this.#interval);
  }
}
