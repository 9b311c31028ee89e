import { checkInteger, OptionSet } from "@packetloom/core";
import { Node, type Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import { checkPort } from "../ip/socket-options.js";
import type { IpHeader } from "../wire/ip-header.js";
import type { TcpHeader } from "../wire/tcp.js";
import { resolveTcpOptions, type TcpSettings } from "./options.js";
import { Tcp } from "./tcp.js";
import { TcpSocket, type TcpSocketOptions } from "./tcp-socket.js";

/** Options of a {@link TcpListener}. Those of TCP hold for each connection that it accepts. */
export interface TcpListenerOptions extends TcpSocketOptions {
  /** The port that it listens on. */
  readonly localPort: number;
  /** Called with each connection as it opens, before any of its data. */
  readonly onConnection: (socket: TcpSocket) => void;
  /** How many connections may be half open; further SYNs are dropped. Default 1,024. */
  readonly backlog?: number | undefined;
}

const OPTIONS = new OptionSet<TcpListenerOptions>("TcpListener", {
  ...TcpSocket.optionSet.kinds,
  onConnection: "other",
  backlog: "other",
});

/** Accepts TCP connections on a port, from its creation until {@link close}. */
export class TcpListener {
  /** The node that it is on. */
  readonly node: Node;
  /** Its port. */
  readonly localPort: number;
  /** Its address, if it listens on only one. */
  readonly localAddress: IpAddress | undefined;
  readonly #settings: TcpSettings;
  readonly #backlog: number;
  readonly #onConnection: (socket: TcpSocket) => void;
  /** Oldest first. A `Set` would keep closed sockets from being collected, as in `ConnectionTable`. */
  readonly #halfOpen: TcpSocket[] = [];

  constructor(node: Node, options: TcpListenerOptions) {
    OPTIONS.check(options, Node.check(node, "TcpListener").simulator.log, new.target !== TcpListener);
    this.node = node;
    this.localPort = checkPort(options.localPort);
    this.#settings = resolveTcpOptions(node, options);
    this.localAddress = this.#settings.localAddress;
    this.#backlog = checkInteger("backlog", options.backlog ?? 1024, 1);
    if (typeof options.onConnection !== "function")
      throw new TypeError("TcpListener needs a function as its onConnection");
    this.#onConnection = options.onConnection;
    Tcp.of(node).listeners.claim(this.localPort, this);
  }

  /** Stops listening. Connections that are open go on, and those that are half open are reset. */
  close(): void {
    Tcp.of(this.node).listeners.release(this.localPort, this);
    for (const socket of [...this.#halfOpen]) socket.abort();
  }

  /** @internal */
  receiveSyn(packet: Packet, syn: TcpHeader, header: IpHeader, incoming: IpInterface): void {
    if (this.#halfOpen.length >= this.#backlog) {
      incoming.ip.drop.emit(header, packet, "backlog-full", incoming);
      return;
    }
    const socket = new TcpSocket(this.node, undefined, this.#settings);
    this.#halfOpen.push(socket);
    const forget = (): void => void this.#halfOpen.splice(this.#halfOpen.indexOf(socket), 1);
    socket.onClose = forget;
    socket.onConnect = (): void => {
      forget();
      socket.onConnect = undefined;
      socket.onClose = undefined;
      this.#onConnection(socket);
    };
    const local = { address: header.destination, port: syn.destinationPort };
    socket.open(incoming.ip, { local, remote: { address: header.source, port: syn.sourcePort } }, syn);
  }
}
