import {
  checkInteger,
  checkPositive,
  nanoseconds,
  type Time,
  type TimeLike,
  Timer,
  TraceSource,
  toTime,
} from "@packetloom/core";
import { type Endpoint, type TcpError, type TcpOptions, TcpSocket } from "@packetloom/internet";
import { Application, type Node } from "@packetloom/network";
import { peerOf, type SenderOptions } from "./sender-options.js";

/** Options of a {@link TransferSeries}. */
export interface TransferSeriesOptions extends Omit<SenderOptions, "localPort">, TcpOptions {
  /** What each connection sends before it closes. */
  readonly bytes: number;
  /** The time from opening one connection to opening the next. */
  readonly interval: TimeLike;
  /** How many connections it opens. By default there is no limit. */
  readonly count?: number | undefined;
}

/** Opens a TCP connection at each interval, sends a fixed amount on it, and closes it. */
export class TransferSeries extends Application {
  /** A connection is about to open. */
  readonly opening = new TraceSource<[socket: TcpSocket]>();
  /** A connection has ended, `duration` nanoseconds after it was opened. */
  readonly ended = new TraceSource<[duration: Time, error: TcpError | undefined]>();
  readonly #options: TransferSeriesOptions;
  readonly #peer: Endpoint;
  readonly #interval: Time;
  readonly #timer: Timer;
  #left: number;

  constructor(node: Node, options: TransferSeriesOptions) {
    checkInteger("bytes", options.bytes);
    const interval = checkPositive("interval", toTime(options.interval)) as Time;
    const count = checkInteger("count", options.count ?? Number.MAX_SAFE_INTEGER, 1);
    const peer = peerOf(options);
    super(node, options);
    this.#options = { ...options };
    this.#peer = peer;
    this.#interval = interval;
    this.#left = count;
    this.#timer = new Timer(node.simulator, () => this.#open());
  }

  protected override onStart(): void {
    this.#timer.start(0);
  }

  protected override onStop(): void {
    this.#timer.cancel();
  }

  #open(): void {
    const socket = new TcpSocket(this.node, this.#options);
    const openedAt = this.simulator.now;
    let unsent = this.#options.bytes;
    socket.onWritable = (): void => {
      unsent -= socket.write(unsent);
      if (unsent === 0) socket.close();
    };
    socket.onClose = (error): void => this.ended.emit(nanoseconds(this.simulator.now - openedAt), error);
    this.opening.emit(socket);
    socket.connect(this.#peer.address, this.#peer.port);
    socket.onWritable();
    if (--this.#left > 0) this.#timer.start(this.#interval);
  }
}
