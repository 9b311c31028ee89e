import { checkInteger, OptionSet, RandomVariable, type TimeLike, Timer, TraceSource } from "@packetloom/core";
import { type Endpoint, MAX_UDP_PAYLOAD, UdpSocket } from "@packetloom/internet";
import { Application, Node, Packet, type Payload } from "@packetloom/network";
import { gapsFor, type NextGap, type Spacing } from "./gaps.js";
import { peerOf, SENDER_OPTION_KINDS, type SenderOptions, SOCKET_OPTIONS } from "./sender-options.js";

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

/** Options of a {@link ConstantRateSource} that has a rate, or random intervals. */
export interface PacedSourceOptions extends Omit<ConstantRateSourceOptions, "interval">, Spacing {}

export const SOURCE_OPTIONS = new OptionSet<PacedSourceOptions>("ConstantRateSource", {
  ...SENDER_OPTION_KINDS,
  size: "other",
  payload: "other",
  interval: "time",
  rate: "rate",
  count: "other",
});

/** Sends a UDP datagram as it starts, and another after each interval, like ns-3's UdpClient. */
export class ConstantRateSource extends Application {
  /** A datagram's payload is about to be sent. */
  readonly tx = new TraceSource<[packet: Packet]>();
  readonly #options: PacedSourceOptions;
  readonly #peer: Endpoint;
  readonly #payload: Payload;
  readonly #nextGap: NextGap;
  readonly #count: number;
  readonly #timer: Timer;
  #socket: UdpSocket | undefined;
  #sentPackets = 0;

  constructor(node: Node, options: PacedSourceOptions);
  constructor(node: Node, options: ConstantRateSourceOptions);
  constructor(node: Node, options: PacedSourceOptions) {
    const { log } = Node.check(node, "ConstantRateSource").simulator;
    SOURCE_OPTIONS.check(options, log, new.target !== ConstantRateSource);
    if (options.interval !== undefined && options.rate !== undefined && new.target === ConstantRateSource)
      log.warn(
        "rate-and-interval",
        "ConstantRateSource has an interval, and so ignores its rate; give only one",
      );
    const size = checkInteger(
      "size",
      options.payload?.length ?? (options.size as number),
      0,
      MAX_UDP_PAYLOAD,
    );
    const nextGap = gapsFor(options, size, () => this.openStream("gaps"));
    const count = checkInteger("count", options.count ?? Number.MAX_SAFE_INTEGER);
    const peer = peerOf(options);
    super(node, options);
    this.#options = { ...options };
    this.#peer = peer;
    this.#payload = options.payload ?? size;
    this.#nextGap = nextGap;
    this.#count = count;
    this.#timer = new Timer(node.simulator, () => this.#send());
  }

  /** How many datagrams it has offered to its socket. */
  get sentPackets(): number {
    return this.#sentPackets;
  }

  protected override onStart(): void {
    this.#socket = new UdpSocket(this.node, {
      ...SOCKET_OPTIONS.pick(this.#options),
      onReceive: (packet, from) => this.onReply(packet, from),
    });
    this.#socket.connect(this.#peer.address, this.#peer.port);
    if (this.#count === 0) return;
    // Random sources that all began with a packet would begin in step.
    if (this.#options.interval instanceof RandomVariable) this.#awaitNext();
    else this.#timer.start(0);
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
    if (++this.#sentPackets < this.#count) this.#awaitNext();
  }

  #awaitNext(): void {
    this.#timer.start(this.#nextGap(this.simulator.now));
  }
}
