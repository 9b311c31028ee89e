import {
  checkInteger,
  checkPositive,
  nanoseconds,
  OptionSet,
  type Time,
  type TimeLike,
  Timer,
  TraceSource,
  toTime,
} from "@packetloom/core";
import { type Endpoint, type TcpError, type TcpOptions, TcpSocket } from "@packetloom/internet";
import { Application, Node } from "@packetloom/network";
import { peerOf, SENDER_OPTION_KINDS, type SenderOptions } from "./sender-options.js";
import { warnOfShortTransfer } from "./stop-sending.js";

/** Options of a {@link TransferSeries}. */
export interface TransferSeriesOptions extends Omit<SenderOptions, "localPort">, TcpOptions {
  /** If true, no new data is sent from the stop time on. By default the open connections finish. */
  readonly discardAtStop?: boolean | undefined;
  /** What each connection sends before it closes. */
  readonly bytes: number;
  /** The time from opening one connection to opening the next. */
  readonly interval: TimeLike;
  /** How many connections it opens. By default there is no limit. */
  readonly count?: number | undefined;
}

const OPTIONS = new OptionSet<TransferSeriesOptions>("TransferSeries", {
  ...TcpSocket.optionSet.kinds,
  ...SENDER_OPTION_KINDS,
  bytes: "other",
  interval: "time",
  count: "other",
  discardAtStop: "other",
});

/** Opens a TCP connection at each interval, sends a fixed amount on it, and closes it. Those that are open at its stop time go on, unless `discardAtStop` is set. */
export class TransferSeries extends Application {
  /** A connection is about to open. */
  readonly opening = new TraceSource<[socket: TcpSocket]>();
  /** A connection has ended, `duration` nanoseconds after it was opened. */
  readonly ended = new TraceSource<[duration: Time, error: TcpError | undefined]>();
  readonly #options: TransferSeriesOptions;
  readonly #socketOptions: TcpOptions;
  readonly #peer: Endpoint;
  readonly #interval: Time;
  readonly #timer: Timer;
  /** For each open connection, what ends it early. */
  readonly #cutters = new Set<() => void>();
  #left: number;

  constructor(node: Node, options: TransferSeriesOptions) {
    OPTIONS.check(options, Node.check(node, "TransferSeries").simulator.log, new.target !== TransferSeries);
    checkInteger("bytes", options.bytes);
    const interval = checkPositive("interval", toTime(options.interval)) as Time;
    const count = checkInteger("count", options.count ?? Number.MAX_SAFE_INTEGER, 1);
    const peer = peerOf(options);
    super(node, options);
    this.#options = { ...options };
    this.#socketOptions = TcpSocket.optionSet.pick(this.#options);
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
    if (this.#options.discardAtStop) for (const cut of this.#cutters) cut();
  }

  #open(): void {
    const socket = new TcpSocket(this.node, this.#socketOptions);
    const openedAt = this.simulator.now;
    let unsent = this.#options.bytes;
    socket.onWritable = (): void => {
      unsent -= socket.write(unsent);
      if (unsent === 0) socket.close();
    };
    const cut = (): void => {
      const { bytes } = this.#options;
      const left = unsent + socket.unsentBytes;
      if (left > 0) warnOfShortTransfer(socket, bytes - left, bytes);
      socket.discardAndClose();
    };
    if (this.#options.discardAtStop) this.#cutters.add(cut);
    socket.onClose = (error): void => {
      this.#cutters.delete(cut);
      this.ended.emit(nanoseconds(this.simulator.now - openedAt), error);
    };
    this.opening.emit(socket);
    socket.connect(this.#peer.address, this.#peer.port);
    socket.onWritable();
    if (--this.#left > 0) this.#timer.start(this.#interval);
  }
}
