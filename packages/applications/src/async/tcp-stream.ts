import { Duplex } from "node:stream";
import type { TcpSocket } from "@packetloom/internet";
import type { Payload } from "@packetloom/network";
import { bytesOf, writeSome } from "./socket-io.js";

type Done = (error?: Error | null) => void;

/** A simulated TCP socket as a Node stream, for code such as `node:http`. It takes the socket's callbacks, and needs `runAsync`. */
export class TcpStream extends Duplex {
  /** The socket under it. */
  readonly socket: TcpSocket;
  #unsent: { readonly data: Payload; readonly done: Done } | undefined;

  /** @param socket One that is connecting, or has been accepted. */
  constructor(socket: TcpSocket) {
    super();
    this.socket = socket;
    const { simulator } = socket.node;
    /** Streams do their work on later ticks, which must come before simulated time goes on. */
    const thenYield =
      <Args extends unknown[]>(action: (...args: Args) => unknown) =>
      (...args: Args): void => {
        action(...args);
        simulator.yieldToPromises();
      };
    socket.onConnect = thenYield(() => this.emit("connect"));
    socket.onData = thenYield((data) => this.push(bytesOf(data)) || socket.pause());
    socket.onEnd = thenYield(() => this.push(null));
    socket.onWritable = thenYield(() => this.#flush());
    socket.onClose = thenYield((error) => error && this.destroy(error));
    simulator.yieldToPromises();
  }

  override _read(): void {
    this.socket.resume();
  }

  override _write(data: Uint8Array, _encoding: string, done: Done): void {
    this.#unsent = { data, done };
    this.#flush();
  }

  override _final(done: Done): void {
    this.socket.close();
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    const { socket } = this;
    socket.onData = socket.onEnd = socket.onWritable = socket.onClose = undefined;
    // As with a real socket, what was written still goes, unless the stream ends in an error.
    if (error) socket.abort();
    else {
      socket.resume();
      socket.close();
    }
    socket.node.simulator.yieldToPromises();
    done(error);
  }

  #flush(): void {
    if (this.#unsent === undefined) return;
    const { data, done } = this.#unsent;
    this.#unsent = undefined;
    const rest = writeSome(this.socket, data);
    if (rest === undefined) done();
    else this.#unsent = { data: rest, done };
  }
}
