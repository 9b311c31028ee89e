import { nanoseconds, type Simulator, type Time } from "@packetloom/core";
import {
  type Endpoint,
  findNodeByAddress,
  type IpAddress,
  IpLayer,
  IpProtocol,
  Ipv4Header,
  Ipv6Header,
  type TcpError,
  TcpListener,
  TcpSocket,
  type TcpSocketOptions,
  type TcpStats,
  tcpStatsOf,
} from "@packetloom/internet";
import type { NetDevice, Node, Payload } from "@packetloom/network";
import { idleTransfer } from "./idle/idle-transfer.js";
import { isCutOff } from "./idle/routes.js";
import { type TcpShape, tcpShapeOf } from "./idle/tcp-shape.js";
import { copyOf, emptyLog, type OpenLog, outcomeOf, type TransferLog } from "./transfer-log.js";

/** Where a node takes transfers. */
interface Receiver {
  /** Undefined if the node has none. */
  readonly address: IpAddress | undefined;
  /** The rows of the transfers that it has yet to accept, by {@link callerKey}. */
  readonly awaited: Map<number, number>;
}

function callerKey({ id }: Node, port: number): number {
  return id * 65536 + port;
}

/** A node's address on its first link. */
function addressOf(node: Node, version: 4 | 6 | undefined): IpAddress | undefined {
  const [device] = node.devices;
  const of = (own: 4 | 6): IpAddress | undefined =>
    device && IpLayer.of(node, own)?.interfaceFor(device)?.addresses[0]?.address;
  return version ? of(version) : (of(4) ?? of(6));
}

function statsOf({ node, local, remote }: TcpSocket): TcpStats | undefined {
  if (local === undefined || remote === undefined) return undefined;
  const header = new (remote.address.version === 4 ? Ipv4Header : Ipv6Header)({
    source: local.address,
    destination: remote.address,
    protocol: IpProtocol.tcp,
    ttl: 1,
    tos: 0,
    payloadSize: 0,
  });
  return tcpStatsOf(node, header, { sourcePort: local.port, destinationPort: remote.port });
}

/** Carries out a workload's transfers, and records them. */
export class Transfers {
  readonly port: number;
  readonly log: OpenLog = emptyLog();
  /** A device on some transfer's path whose rate or delay may not be what its idle time assumes. */
  varyingDevice: NetDevice | undefined;
  /** The rows of the transfers that had no path when they started. */
  readonly cutOff = new Set<number>();
  readonly #simulator: Simulator;
  readonly #options: TcpSocketOptions;
  readonly #shapes: Readonly<Record<4 | 6, TcpShape>>;
  readonly #receivers = new Map<Node, Receiver>();
  /** The counts of the senders that are still open, by row. */
  readonly #senders = new Map<number, TcpStats>();

  constructor(
    receivers: readonly Node[],
    options: TcpSocketOptions & { readonly port: number; readonly ip?: 4 | 6 | undefined },
  ) {
    this.#simulator = (receivers[0] as Node).simulator;
    this.port = options.port;
    this.#options = TcpSocket.optionSet.pick(options);
    this.#shapes = { 4: tcpShapeOf(options, 4), 6: tcpShapeOf(options, 6) };
    for (const node of receivers) {
      const receiver = { address: addressOf(node, options.ip), awaited: new Map<number, number>() };
      this.#receivers.set(node, receiver);
      new TcpListener(node, {
        ...this.#options,
        localPort: this.port,
        // A full backlog would add timeouts that are no part of the network.
        backlog: Number.MAX_SAFE_INTEGER,
        onConnection: (socket) => this.#accept(socket, receiver),
      });
    }
  }

  /** The address at which a node takes transfers, and what their segments are like. */
  targetAt(node: Node): { readonly address: IpAddress; readonly shape: TcpShape } | undefined {
    const address = this.#receivers.get(node)?.address;
    return address && { address, shape: this.#shapes[address.version] };
  }

  open(from: Node, to: Node, bytes: number, isRecorded: boolean): void {
    const receiver = this.#receivers.get(to);
    if (receiver === undefined)
      throw new RangeError(`node "${to.name}" is not one of the workload's receivers`);
    if (from === to) throw new RangeError(`node "${to.name}" cannot make a transfer to itself`);
    const row = isRecorded ? this.#addRow(from, to, bytes) : undefined;
    if (receiver.address === undefined) {
      if (row !== undefined) this.log.outcome[row] = "no-route";
      return;
    }
    const socket = new TcpSocket(from, this.#options);
    let unsent = bytes;
    socket.onWritable = (): void => {
      unsent -= socket.write(unsent);
      if (unsent === 0) socket.close();
    };
    socket.connect(receiver.address, this.port);
    socket.onWritable();
    if (row !== undefined) this.#follow(socket, receiver, row);
  }

  snapshot(): TransferLog {
    for (const row of this.#senders.keys()) this.#copyCounts(row);
    return copyOf(this.log);
  }

  #addRow(from: Node, to: Node, bytes: number): number {
    const { log } = this;
    log.from.push(from.name);
    log.to.push(to.name);
    log.bytes.push(bytes);
    log.completionTime.push(null);
    log.idleTime.push(null);
    log.retransmissions.push(0);
    log.timeouts.push(0);
    log.outcome.push("open");
    return log.start.push(this.#simulator.now) - 1;
  }

  #follow(socket: TcpSocket, { awaited }: Receiver, row: number): void {
    const { node, local, remote } = socket;
    const key = local && callerKey(node, local.port);
    const stats = statsOf(socket);
    if (key !== undefined) awaited.set(key, row);
    if (stats) this.#senders.set(row, stats);
    if (local && remote) this.#findIdleTime(row, local.address, remote.address);
    if (remote && this.log.idleTime[row] === null && isCutOff(node, remote.address)) this.cutOff.add(row);
    socket.onClose = (error: TcpError | undefined): void => {
      if (key !== undefined && awaited.get(key) === row) awaited.delete(key);
      this.#copyCounts(row);
      this.#senders.delete(row);
      if (error && this.log.outcome[row] === "open") this.log.outcome[row] = outcomeOf(error);
    };
  }

  #accept(socket: TcpSocket, { awaited }: Receiver): void {
    socket.onEnd = (): void => socket.close();
    const [local, remote] = [socket.local, socket.remote] as [Endpoint, Endpoint];
    const sender = findNodeByAddress(this.#simulator, remote.address);
    const row = sender && awaited.get(callerKey(sender, remote.port));
    if (sender === undefined || row === undefined) return;
    awaited.delete(callerKey(sender, remote.port));
    const { log } = this;
    // A link may have been down at the start.
    if (log.idleTime[row] === null) this.#findIdleTime(row, remote.address, local.address);
    let missing = log.bytes[row] as number;
    socket.onData = (data: Payload): void => {
      missing -= typeof data === "number" ? data : data.length;
      if (missing > 0) return;
      log.completionTime[row] = nanoseconds(this.#simulator.now - (log.start[row] as Time));
      log.outcome[row] = "finished";
    };
  }

  #findIdleTime(row: number, source: IpAddress, destination: IpAddress): void {
    const [bytes, shape] = [this.log.bytes[row] as number, this.#shapes[destination.version]];
    const { time, varyingDevice } = idleTransfer(this.#simulator, source, destination, bytes, shape);
    this.log.idleTime[row] = time;
    this.varyingDevice ??= varyingDevice;
  }

  #copyCounts(row: number): void {
    const stats = this.#senders.get(row);
    if (stats === undefined) return;
    this.log.retransmissions[row] = stats.retransmissions;
    this.log.timeouts[row] = stats.timeouts;
  }
}
