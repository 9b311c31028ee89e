import { checkInteger } from "@packetloom/core";
import { type Endpoint, type TcpOptions, TcpSocket } from "@packetloom/internet";
import { Application, type Node } from "@packetloom/network";
import { peerOf, type SenderOptions } from "./sender-options.js";

/** Options of a {@link BulkSource}. */
export interface BulkSourceOptions extends SenderOptions, TcpOptions {
  /** It closes after this many bytes. 0, the default, means no limit. */
  readonly bytes?: number | undefined;
  /** Real bytes to send, in place of `bytes`. */
  readonly payload?: Uint8Array | undefined;
}

/**
 * Sends over TCP as fast as that will take it, like ns-3's BulkSend. At its stop time it closes
 * the socket, which still sends what is in its buffer.
 */
export class BulkSource extends Application {
  /** It exists before the start, so that its trace sources can be connected. */
  readonly socket: TcpSocket;
  readonly #peer: Endpoint;
  readonly #payload: Uint8Array | undefined;
  readonly #bytes: number;
  #sentBytes = 0;

  constructor(node: Node, options: BulkSourceOptions) {
    const bytes =
      options.payload?.length ?? (checkInteger("bytes", options.bytes ?? 0) || Number.MAX_SAFE_INTEGER);
    const socket = new TcpSocket(node, options);
    const peer = peerOf(options);
    super(node, options);
    this.socket = socket;
    this.#peer = peer;
    this.#payload = options.payload;
    this.#bytes = bytes;
  }

  /** How many bytes it has written to its socket. */
  get sentBytes(): number {
    return this.#sentBytes;
  }

  protected override onStart(): void {
    const fill = (): void => this.#fill();
    this.socket.onConnect = fill;
    this.socket.onWritable = fill;
    this.socket.connect(this.#peer.address, this.#peer.port);
  }

  protected override onStop(): void {
    this.socket.close();
  }

  #fill(): void {
    if (!this.isRunning) return;
    const count = Math.min(this.socket.sendSpace, this.#bytes - this.#sentBytes);
    this.#sentBytes += this.socket.write(this.#payload?.subarray(this.#sentBytes) ?? count);
    if (this.#sentBytes === this.#bytes) this.socket.close();
  }
}
