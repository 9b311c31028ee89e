import {
  checkInteger,
  checkPositive,
  type DataRate,
  type DataRateLike,
  MAX_TIME,
  nanoseconds,
  OptionSet,
  RandomVariable,
  type Time,
  type TimeLike,
  Timer,
  TraceSource,
  toDataRate,
  toTime,
  transmissionTime,
} from "@packetloom/core";
import { type Endpoint, MAX_UDP_PAYLOAD, type TcpOptions, TcpSocket, UdpSocket } from "@packetloom/internet";
import { Application, Node, Packet } from "@packetloom/network";
import { APPLICATION_DEFAULTS } from "./defaults.js";
import { peerOf, SENDER_OPTION_KINDS, type SenderOptions, SOCKET_OPTIONS } from "./sender-options.js";
import { stopSending } from "./stop-sending.js";

/** Options of an {@link OnOffSource}. */
export interface OnOffSourceOptions extends SenderOptions, TcpOptions {
  /** If true, no new data is sent from the stop time on. By default what is in a TCP socket's buffer still goes. */
  readonly discardAtStop?: boolean | undefined;
  /** Default `"udp"`. Over TCP it begins once connected, and skips what the send buffer has no room for. */
  readonly protocol?: "udp" | "tcp" | undefined;
  /** The rate of payload while it is on. */
  readonly rate: DataRateLike;
  /** The payload of each packet, in bytes. Default 512. */
  readonly size?: number | undefined;
  /** How long it stays on: a time, or a random variable in seconds. Default 1 s. */
  readonly onTime?: TimeLike | RandomVariable | undefined;
  /** How long it stays off: a time, or a random variable in seconds. Default 1 s. */
  readonly offTime?: TimeLike | RandomVariable | undefined;
  /** It ends after this many bytes of payload; the last packet may be short. By default there is no limit. */
  readonly bytes?: number | undefined;
}

function checkPeriod(
  period: TimeLike | RandomVariable = APPLICATION_DEFAULTS.onOff.period,
): Time | RandomVariable {
  return period instanceof RandomVariable ? period : toTime(period);
}

const OPTIONS = new OptionSet<OnOffSourceOptions>("OnOffSource", {
  ...TcpSocket.optionSet.kinds,
  ...SENDER_OPTION_KINDS,
  protocol: "other",
  rate: "rate",
  size: "other",
  onTime: "time",
  offTime: "time",
  bytes: "other",
  discardAtStop: "other",
});

/**
 * Alternates between silence and a constant rate, and begins with silence, as in ns-3. A packet
 * leaves once its bits have accrued, and a part-filled packet carries over to the next on period.
 */
export class OnOffSource extends Application {
  /** A payload is about to be sent. */
  readonly tx = new TraceSource<[packet: Packet]>();
  /** Its socket, if it runs over TCP. */
  readonly tcpSocket: TcpSocket | undefined;
  readonly #options: OnOffSourceOptions;
  readonly #peer: Endpoint;
  readonly #size: number;
  readonly #bytes: number;
  readonly #gap: Time;
  readonly #drawOnTime: () => Time;
  readonly #drawOffTime: () => Time;
  readonly #switchTimer: Timer;
  readonly #sendTimer: Timer;
  #untilNextPacket: Time;
  #socket: UdpSocket | TcpSocket | undefined;
  #startedAt = 0 as Time;
  #sentBytes = 0;

  constructor(node: Node, options: OnOffSourceOptions) {
    OPTIONS.check(options, Node.check(node, "OnOffSource").simulator.log, new.target !== OnOffSource);
    const rate: DataRate = toDataRate(options.rate);
    const size = checkInteger("size", options.size ?? APPLICATION_DEFAULTS.onOff.size, 1, MAX_UDP_PAYLOAD);
    const bytes = checkInteger("bytes", options.bytes ?? Number.MAX_SAFE_INTEGER, 1);
    const onTime = checkPeriod(options.onTime);
    const offTime = checkPeriod(options.offTime);
    if (typeof onTime === "number") checkPositive("onTime", onTime);
    const peer = peerOf(options);
    const { protocol = APPLICATION_DEFAULTS.onOff.protocol } = options;
    if (protocol !== "udp" && protocol !== "tcp")
      throw new RangeError(`protocol must be "udp" or "tcp", not ${protocol}`);
    const tcpSocket = protocol === "tcp" ? new TcpSocket(node, TcpSocket.optionSet.pick(options)) : undefined;
    super(node, options);
    this.tcpSocket = tcpSocket;
    this.#options = { ...options };
    this.#peer = peer;
    this.#size = size;
    this.#bytes = bytes;
    this.#gap = nanoseconds(Math.max(1, transmissionTime(size, rate)));
    this.#untilNextPacket = this.#gap;
    // An on period lasts a nanosecond at least, so that time always moves.
    this.#drawOnTime = this.#drawing(onTime, "on", 1);
    this.#drawOffTime = this.#drawing(offTime, "off", 0);
    this.#switchTimer = new Timer(node.simulator, () => this.#switch());
    this.#sendTimer = new Timer(node.simulator, () => this.#send());
  }

  /** How many bytes of payload it has offered to its socket. */
  get sentBytes(): number {
    return this.#sentBytes;
  }

  protected override onStart(): void {
    const begin = (): void => {
      if (this.isRunning) this.#switchTimer.start(this.#drawOffTime());
    };
    this.#startedAt = this.simulator.now;
    this.#socket = this.tcpSocket ?? new UdpSocket(this.node, SOCKET_OPTIONS.pick(this.#options));
    this.#socket.connect(this.#peer.address, this.#peer.port);
    if (this.tcpSocket === undefined) {
      begin();
    } else {
      this.tcpSocket.onConnect = begin;
      this.tcpSocket.onClose = (): void => this.onStop();
    }
  }

  protected override onStop(): void {
    this.#switchTimer.cancel();
    this.#sendTimer.cancel();
    // It also ends before its stop time, when all of its bytes are written.
    if (this.tcpSocket && !this.isRunning)
      stopSending(this.tcpSocket, this.#startedAt, this.#options.discardAtStop);
    else this.#socket?.close();
  }

  #drawing(period: Time | RandomVariable, purpose: string, least: number): () => Time {
    if (typeof period === "number") return (): Time => period;
    const stream = this.openStream(purpose);
    // A heavy tail may reach past the end of time, which is as good as for ever.
    return (): Time =>
      nanoseconds(Math.min(Math.max(least, period.sample(stream) * 1e9), MAX_TIME - this.simulator.now));
  }

  #switch(): void {
    const nextPacketAt = this.#sendTimer.expiresAt;
    if (nextPacketAt === undefined) {
      this.#sendTimer.start(this.#untilNextPacket);
      this.#switchTimer.start(this.#drawOnTime());
    } else {
      this.#untilNextPacket = nanoseconds(nextPacketAt - this.simulator.now);
      this.#sendTimer.cancel();
      this.#switchTimer.start(this.#drawOffTime());
    }
  }

  #send(): void {
    const size = Math.min(this.#size, this.#bytes - this.#sentBytes, this.tcpSocket?.sendSpace ?? this.#size);
    if (size > 0) {
      const packet = new Packet(this.simulator, size);
      this.#sentBytes += size;
      this.tx.dispatch?.(packet);
      if (this.#socket instanceof UdpSocket) this.#socket.send(packet);
      else this.#socket?.write(size);
    }
    if (this.#sentBytes < this.#bytes) this.#sendTimer.start(this.#gap);
    else this.onStop();
  }
}
