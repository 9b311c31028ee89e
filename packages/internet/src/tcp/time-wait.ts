import { MAX_TIME, type Time, type Wakeable } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IpLayer } from "../ip/ip-layer.js";
import { Ecn } from "../wire/ip-header.js";
import { TcpFlag, type TcpHeader } from "../wire/tcp.js";
import type { ConnectionTable, SegmentTaker } from "./connection-table.js";
import type { TcpSettings } from "./options.js";
import { SegmentWriter } from "./segment-writer.js";

/** What is left of a connection when it enters TIME-WAIT. */
export interface Remains {
  readonly taker: SegmentTaker;
  readonly writer: SegmentWriter;
  readonly settings: TcpSettings;
  /** The places after each side's FIN. */
  readonly ownEnd: number;
  readonly peerEnd: number;
}

/**
 * Stands in for a closed connection, to acknowledge a repeated FIN. A run may hold a million of these,
 * so it keeps a few numbers and nothing of the connection's.
 */
export class TimeWait implements SegmentTaker, Wakeable {
  readonly localAddress: IpAddress;
  readonly localPort: number;
  readonly remoteAddress: IpAddress;
  readonly remotePort: number;
  nextInBucket: SegmentTaker | undefined;
  isOver = false;
  onOver: (() => void) | undefined;
  readonly #ip: IpLayer;
  readonly #table: ConnectionTable;
  readonly #duration: Time;
  /** When the last FIN came. */
  #since = 0;
  /** The sequence numbers after each side's FIN. */
  readonly #ownEnd: number;
  readonly #peerEnd: number;
  readonly #peerTimestamp: number | undefined;
  readonly #ttl: number | undefined;
  readonly #tos: number;
  readonly #dontFragment: boolean;

  constructor({ taker, writer, settings, ownEnd, peerEnd }: Remains, table: ConnectionTable) {
    this.localAddress = taker.localAddress;
    this.localPort = taker.localPort;
    this.remoteAddress = taker.remoteAddress;
    this.remotePort = taker.remotePort;
    this.#ip = writer.ip;
    this.#table = table;
    this.#duration = settings.timeWait;
    this.#since = writer.node.simulator.now;
    this.#ownEnd = (writer.ownInitial + ownEnd) | 0;
    this.#peerEnd = (writer.peerInitial + peerEnd) | 0;
    this.#peerTimestamp = writer.timestampEcho;
    this.#ttl = settings.ttl;
    this.#tos = settings.tos | (writer.isAlwaysMarkable ? Ecn.capable : 0);
    this.#dontFragment = settings.dontFragment;
    this.#sleep();
    table.add(this);
  }

  receive(packet: Packet, tcp: TcpHeader): boolean {
    const { flags } = tcp;
    // RFC 1337: a reset does not cut the wait short.
    if (flags & TcpFlag.rst) return true;
    const writer = this.#makeWriter();
    // RFC 6191 §2: a SYN that cannot be an old one opens a new connection.
    const hasClock = writer.hasTimestamps && tcp.timestamp !== undefined;
    const isNewer = hasClock ? !writer.isStale(tcp) : writer.peerPlace(tcp.sequence, 0) > 0;
    if ((flags & (TcpFlag.syn | TcpFlag.ack)) === TcpFlag.syn && isNewer) {
      this.end();
      return false;
    }
    if (flags & TcpFlag.fin) this.#since = writer.node.simulator.now;
    if (packet.size > 0 || flags & (TcpFlag.fin | TcpFlag.syn)) writer.sendBare(0, TcpFlag.ack, 0);
    return true;
  }

  wake(): void {
    if (this.isOver) return;
    if (this.#ip.node.simulator.now < this.#end) this.#sleep();
    else this.end();
  }

  end(): void {
    this.#table.remove(this);
    this.isOver = true;
    this.onOver?.();
  }

  get #end(): Time {
    return Math.min(MAX_TIME, this.#since + this.#duration) as Time;
  }

  #sleep(): void {
    const { simulator, id } = this.#ip.node;
    simulator.wakeAt(this, this.#end, simulator.reserveSequence(), id);
  }

  /** One that counts places from the two ends. */
  #makeWriter(): SegmentWriter {
    const options = { ttl: this.#ttl, tos: this.#tos, dontFragment: this.#dontFragment };
    const ends = {
      local: { address: this.localAddress, port: this.localPort },
      remote: { address: this.remoteAddress, port: this.remotePort },
    };
    const writer = new SegmentWriter(this.#ip, ends, options, this.#ownEnd);
    writer.peerInitial = this.#peerEnd;
    writer.hasTimestamps = this.#peerTimestamp !== undefined;
    writer.noteTimestamp({ timestamp: this.#peerTimestamp }, 0);
    return writer;
  }
}
