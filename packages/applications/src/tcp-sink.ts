import { OptionSet, TraceSource } from "@packetloom/core";
import { checkPort, type Endpoint, TcpListener, type TcpOptions, TcpSocket } from "@packetloom/internet";
import { Application, Node, type Payload } from "@packetloom/network";
import type { ListenerOptions } from "./packet-sink.js";
import { LISTENER_OPTION_KINDS } from "./packet-sink.js";

/** Options of a {@link TcpSink}. */
export interface TcpSinkOptions extends ListenerOptions, TcpOptions {}

const OPTIONS = new OptionSet<TcpSinkOptions>("TcpSink", {
  ...TcpSocket.optionSet.kinds,
  ...LISTENER_OPTION_KINDS,
});

/** Accepts TCP connections, counts their data, and closes each when its peer does. At its stop time it accepts no more. */
export class TcpSink extends Application {
  /** A connection has opened. */
  readonly accepted = new TraceSource<[socket: TcpSocket]>();
  /** Data has arrived in order: bytes, or only their number. */
  readonly rx = new TraceSource<[data: Payload, from: Endpoint]>();
  readonly #options: TcpSinkOptions;
  #listener: TcpListener | undefined;
  #receivedBytes = 0;

  constructor(node: Node, options: TcpSinkOptions) {
    OPTIONS.check(options, Node.check(node, "TcpSink").simulator.log, new.target !== TcpSink);
    checkPort(options.port);
    super(node, options);
    this.#options = { ...options };
  }

  /** How many bytes have arrived in order, over all connections. */
  get receivedBytes(): number {
    return this.#receivedBytes;
  }

  protected override onStart(): void {
    this.#listener = new TcpListener(this.node, {
      ...TcpSocket.optionSet.pick(this.#options),
      localPort: this.#options.port,
      onConnection: (socket) => this.#serve(socket),
    });
  }

  protected override onStop(): void {
    this.#listener?.close();
  }

  #serve(socket: TcpSocket): void {
    socket.onData = (data: Payload): void => {
      this.#receivedBytes += typeof data === "number" ? data : data.length;
      this.rx.dispatch?.(data, socket.remote as Endpoint);
    };
    socket.onEnd = (): void => socket.close();
    this.accepted.emit(socket);
  }
}
