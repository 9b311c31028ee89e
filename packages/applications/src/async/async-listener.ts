import { TcpListener, type TcpListenerOptions, type TcpSocket } from "@packetloom/internet";
import type { Node } from "@packetloom/network";
import type { AsyncSocket } from "./async-socket.js";
import { Condition, type Waiters } from "./waiters.js";

/** A listening port for an async application. */
export class AsyncListener implements AsyncIterable<AsyncSocket> {
  readonly #listener: TcpListener;
  readonly #change: Condition;
  readonly #waiting: AsyncSocket[] = [];
  #isClosed = false;

  /** @internal */
  constructor(
    node: Node,
    options: Omit<TcpListenerOptions, "onConnection">,
    waiters: Waiters,
    adopt: (socket: TcpSocket) => AsyncSocket,
  ) {
    this.#change = new Condition(waiters);
    this.#listener = new TcpListener(node, {
      ...options,
      onConnection: (socket): void => {
        this.#waiting.push(adopt(socket));
        this.#change.notify();
      },
    });
  }

  /** The next connection. Rejects if the listener is closed first. */
  async accept(): Promise<AsyncSocket> {
    for await (const socket of this) return socket;
    throw new Error(`port ${this.#listener.localPort} no longer listens`);
  }

  /** Accepts connections until {@link close}. */
  async *[Symbol.asyncIterator](): AsyncGenerator<AsyncSocket> {
    while (this.#waiting.length > 0 || !this.#isClosed) {
      const socket = this.#waiting.shift();
      if (socket) yield socket;
      else await this.#change.until(() => this.#waiting.length > 0 || this.#isClosed);
    }
  }

  /** Stops listening. Open connections go on. */
  close(): void {
    if (!this.#isClosed) this.#listener.close();
    this.#isClosed = true;
    this.#change.notify();
  }
}
