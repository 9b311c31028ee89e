import type { Time } from "@packetloom/core";
import { checkInteger, OptionSet } from "@packetloom/core";
import { type Endpoint, type TcpOptions, TcpSocket } from "@packetloom/internet";
import { Application, Node } from "@packetloom/network";
import { peerOf, SENDER_OPTION_KINDS, type SenderOptions } from "./sender-options.js";
import { stopSending, warnOfShortTransfer } from "./stop-sending.js";

/** Options of a {@link BulkSource}. */
export interface BulkSourceOptions extends SenderOptions, TcpOptions {
  /** If true, no new data is sent from the stop time on. By default what is in the socket's buffer still goes. */
  readonly discardAtStop?: boolean | undefined;
  /** It closes after this many bytes. 0, the default, means no limit. */
  readonly bytes?: number | undefined;
  /** Real bytes to send, in place of `bytes`. */
  readonly payload?: Uint8Array | undefined;
}

const OPTIONS = new OptionSet<BulkSourceOptions>("BulkSource", {
  ...TcpSocket.optionSet.kinds,
  ...SENDER_OPTION_KINDS,
  bytes: "other",
  payload: "other",
  discardAtStop: "other",
});

/**
 * Sends over TCP as fast as that will take it, like ns-3's BulkSend. At its stop time it closes
 * the socket, which still sends what is in its buffer, unless `discardAtStop` is set.
 */
export class BulkSource extends Application {
  /** It exists before the start, so that its trace sources can be connected. */
  readonly socket: TcpSocket;
  readonly #peer: Endpoint;
  readonly #payload: Uint8Array | undefined;
  readonly #bytes: number;
  readonly #discardAtStop: boolean | undefined;
  #startedAt = 0 as Time;
  #sentBytes = 0;

  constructor(node: Node, options: BulkSourceOptions) {
    OPTIONS.check(options, Node.check(node, "BulkSource").simulator.log, new.target !== BulkSource);
    const bytes =
      options.payload?.length ?? (checkInteger("bytes", options.bytes ?? 0) || Number.MAX_SAFE_INTEGER);
    const socket = new TcpSocket(node, TcpSocket.optionSet.pick(options));
    const peer = peerOf(options);
    super(node, options);
    this.socket = socket;
    this.#peer = peer;
    this.#payload = options.payload;
    this.#bytes = bytes;
    this.#discardAtStop = options.discardAtStop;
  }

  /** How many bytes it has written to its socket. */
  get sentBytes(): number {
    return this.#sentBytes;
  }

  protected override onStart(): void {
    this.#startedAt = this.simulator.now;
    const fill = (): void => this.#fill();
    this.socket.onConnect = fill;
    this.socket.onWritable = fill;
    this.socket.connect(this.#peer.address, this.#peer.port);
  }

  protected override onStop(): void {
    if (this.#discardAtStop) this.#sentBytes -= this.socket.unsentBytes;
    const isCut = this.#sentBytes < this.#bytes && this.#bytes < Number.MAX_SAFE_INTEGER;
    if (isCut && this.socket.state !== "closed")
      warnOfShortTransfer(this.socket, this.#sentBytes, this.#bytes);
    stopSending(this.socket, this.#startedAt, this.#discardAtStop);
  }

  #fill(): void {
    if (!this.isRunning) return;
    const count = Math.min(this.socket.sendSpace, this.#bytes - this.#sentBytes);
    this.#sentBytes += this.socket.write(this.#payload?.subarray(this.#sentBytes) ?? count);
    if (this.#sentBytes === this.#bytes) this.socket.close();
  }
}
