import { type Time, Timer } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import { TcpFlag, type TcpHeader } from "../wire/tcp.js";
import type { ConnectionTable, SegmentTaker } from "./connection-table.js";
import type { Ends, SegmentWriter } from "./segment-writer.js";

/** What is left of a connection when it enters TIME-WAIT. */
export interface Remains {
  readonly ends: Ends;
  readonly writer: SegmentWriter;
  /** The places after each side's FIN. */
  readonly ownEnd: number;
  readonly peerEnd: number;
}

/** Stands in for a closed connection, to acknowledge a repeated FIN, so that the connection's memory can go. */
export class TimeWait implements SegmentTaker {
  readonly ends: Ends;
  isOver = false;
  onOver: (() => void) | undefined;
  readonly #remains: Remains;
  readonly #table: ConnectionTable;
  readonly #duration: Time;
  readonly #timer: Timer;

  constructor(remains: Remains, table: ConnectionTable, duration: Time) {
    const { node } = remains.writer;
    this.ends = remains.ends;
    this.#remains = remains;
    this.#table = table;
    this.#duration = duration;
    this.#timer = new Timer(node.simulator, () => this.end(), node.id);
    this.#timer.start(duration);
    remains.writer.retire();
    table.add(this);
  }

  receive(packet: Packet, tcp: TcpHeader): boolean {
    const { writer, ownEnd, peerEnd } = this.#remains;
    const { flags } = tcp;
    // RFC 1337: a reset does not cut the wait short.
    if (flags & TcpFlag.rst) return true;
    // RFC 6191 §2: a SYN that cannot be an old one opens a new connection.
    const hasClock = writer.hasTimestamps && tcp.timestamp !== undefined;
    const isNewer = hasClock ? !writer.isStale(tcp) : writer.peerPlace(tcp.sequence, peerEnd) > peerEnd;
    if ((flags & (TcpFlag.syn | TcpFlag.ack)) === TcpFlag.syn && isNewer) {
      this.end();
      return false;
    }
    if (flags & TcpFlag.fin) this.#timer.start(this.#duration);
    if (packet.size > 0 || flags & (TcpFlag.fin | TcpFlag.syn)) writer.sendBare(ownEnd, TcpFlag.ack, peerEnd);
    return true;
  }

  end(): void {
    this.#timer.cancel();
    this.#table.remove(this);
    this.isOver = true;
    this.onOver?.();
  }
}
