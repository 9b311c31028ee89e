import { TcpError, type TcpSocket } from "@packetloom/internet";
import type { Payload } from "@packetloom/network";
import { bytesOf, writeSome } from "./socket-io.js";
import { Condition, type Waiters } from "./waiters.js";

/** A TCP connection for an async application. Calls reject with a `TcpError` if it fails. */
export class AsyncSocket implements AsyncIterable<Uint8Array> {
  /** The socket under it, for its addresses and traces. Its callbacks are taken. */
  readonly socket: TcpSocket;
  readonly #change: Condition;
  readonly #arrived: Uint8Array[] = [];
  #lastWrite: Promise<unknown> = Promise.resolve();
  #isEnded = false;
  #isClosed = false;
  #error: TcpError | undefined;

  /** @internal */
  constructor(socket: TcpSocket, waiters: Waiters, onClose: () => void) {
    this.socket = socket;
    this.#change = new Condition(waiters);
    const { notify } = this.#change;
    socket.onConnect = notify;
    socket.onWritable = notify;
    socket.onData = (data): void => {
      // What nobody reads stays in the receive buffer, and so closes the window.
      socket.pause();
      this.#arrived.push(bytesOf(data));
      notify();
    };
    socket.onEnd = (): void => {
      this.#isEnded = true;
      notify();
    };
    socket.onClose = (error): void => {
      this.#isClosed = true;
      this.#error = error;
      onClose();
      notify();
    };
  }

  /** The next bytes that arrive; undefined once the peer has closed its half. */
  async read(): Promise<Uint8Array | undefined> {
    const isReady = (): boolean => {
      if (this.#arrived.length === 0) this.socket.resume();
      return this.#arrived.length > 0 || this.#isEnded || this.#isClosed;
    };
    do await this.#change.until(isReady);
    while (!isReady());
    if (this.#arrived.length === 0 && this.#error) throw this.#error;
    return this.#arrived.shift();
  }

  /** Reads until the peer has closed its half. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let data = await this.read(); data !== undefined; data = await this.read()) yield data;
  }

  /** Sends bytes, text as UTF-8, or a number of bytes. Resolves once all is in the send buffer, so a slow path slows the writer. */
  write(data: Payload | string): Promise<void> {
    return this.#inTurn(async () => {
      for (
        let rest: Payload | undefined = typeof data === "string" ? new TextEncoder().encode(data) : data;
        rest !== undefined;
      ) {
        if (this.#isClosed) throw this.#error ?? new TcpError("aborted");
        rest = writeSome(this.socket, rest);
        if (rest !== undefined) await this.#change.until(() => this.socket.sendSpace > 0 || this.#isClosed);
      }
    });
  }

  /** Closes the sending half, after the writes so far. The peer can still send. */
  close(): Promise<void> {
    return this.#inTurn(async () => this.socket.close());
  }

  /** @internal */
  async opened(): Promise<this> {
    await this.#change.until(
      () => this.#isClosed || !["closed", "syn-sent", "syn-received"].includes(this.socket.state),
    );
    if (this.#error) throw this.#error;
    return this;
  }

  #inTurn(action: () => Promise<void>): Promise<void> {
    const done = this.#lastWrite.then(action);
    this.#lastWrite = done.catch(() => {});
    return done;
  }
}
