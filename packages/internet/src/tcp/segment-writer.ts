import type { Simulator } from "@packetloom/core";
import { type Node, Packet, type Payload } from "@packetloom/network";
import type { Endpoint } from "../address/ip-address.js";
import type { IpLayer, IpSendOptions } from "../ip/ip-layer.js";
import type { SocketSettings } from "../ip/socket-options.js";
import { Ecn, IpProtocol } from "../wire/ip-header.js";
import { type SynOptions, TcpFlag, TcpHeader } from "../wire/tcp.js";
import type { Receiver } from "./receiver.js";

/** The two ends of a connection. */
export interface Ends {
  readonly local: Endpoint;
  readonly remote: Endpoint;
}

/** RFC 7323 §5.4. */
const NANOSECONDS_PER_TICK = 1e6;
/** §5.5: after this long, the peer's clock may have wrapped. */
const TIMESTAMP_LIFETIME = 24 * 86400e9;

/**
 * Puts one connection's segments on the wire. The rest of TCP counts places in each stream from its SYN,
 * in numbers that never wrap; this turns them into 32-bit sequence numbers, and back.
 */
export class SegmentWriter {
  readonly node: Node;
  readonly ip: IpLayer;
  /** Set once the peer's SYN is here. */
  receiver: Receiver | undefined;
  peerInitial = 0;
  hasSack = false;
  hasTimestamps = false;
  readonly #ends: Ends;
  readonly #simulator: Simulator;
  readonly #path: IpSendOptions;
  #markablePath: IpSendOptions | undefined;
  readonly #ownInitial: number;
  #peerTimestamp = 0;
  #peerTimestampAt = 0;
  #lastAcknowledged = 1;

  constructor(ip: IpLayer, ends: Ends, { ttl, tos, dontFragment }: SocketSettings, initialSequence: number) {
    this.node = ip.node;
    this.ip = ip;
    this.#ends = ends;
    this.#simulator = ip.node.simulator;
    this.#ownInitial = initialSequence | 0;
    this.#path = {
      source: ends.local.address,
      destination: ends.remote.address,
      protocol: IpProtocol.tcp,
      ttl,
      tos,
      dontFragment,
      lastHeader: undefined,
    };
  }

  /** A name for random streams, which other connections do not change. */
  get name(): string {
    return `${this.node.name}/tcp/${this.#ends.local.port}/${this.#ends.remote.port}`;
  }

  /** The place in our stream that `sequence` stands for: the one nearest to `near`. */
  ownPlace(sequence: number, near: number): number {
    return near + ((sequence - this.#ownInitial - near) | 0);
  }

  peerPlace(sequence: number, near: number): number {
    return near + ((sequence - this.peerInitial - near) | 0);
  }

  /** How long ago, in nanoseconds, we sent the timestamp that is echoed; negative if we cannot have. */
  ageOfEcho(echo: number): number {
    const ticks = (this.#ticks() - echo) | 0;
    return this.hasTimestamps && echo !== 0 && ticks < 600_000 ? ticks * NANOSECONDS_PER_TICK : -1;
  }

  /** RFC 7323 §5.3: whether a segment's timestamp shows it to be an old duplicate. */
  isStale({ timestamp }: TcpHeader): boolean {
    if (timestamp === undefined || !this.hasTimestamps || ((timestamp - this.#peerTimestamp) | 0) >= 0)
      return false;
    return this.#simulator.now - this.#peerTimestampAt < TIMESTAMP_LIFETIME;
  }

  /** §4.3: the timestamp to echo is that of the earliest segment not yet acknowledged. */
  noteTimestamp({ timestamp }: TcpHeader, place: number): void {
    if (timestamp === undefined || place > this.#lastAcknowledged) return;
    this.#peerTimestamp = timestamp;
    this.#peerTimestampAt = this.#simulator.now;
  }

  sendSyn(flags: number, window: number, synOptions: SynOptions): void {
    this.#emit(0, flags, flags & TcpFlag.ack ? 1 : 0, window, undefined, synOptions, 0, this.#path);
  }

  /** Sends a segment with the receiver's ACK. SACK blocks go in if `spareBytes` has room for them. */
  send(place: number, flags: number, payload: Payload, spareBytes: number, isMarkable: boolean): void {
    const receiver = this.receiver as Receiver;
    const blocks = Math.min(this.hasTimestamps ? 3 : 4, (spareBytes - 4) >> 3);
    const edges =
      this.hasSack && blocks > 0 ? receiver.outOfOrder?.edges(blocks, this.peerInitial) : undefined;
    const allFlags = flags | TcpFlag.ack | (receiver.isEchoingMark ? TcpFlag.ece : 0);
    if (isMarkable) this.#markablePath ??= { ...this.#path, tos: (this.#path.tos ?? 0) | Ecn.capable };
    const path = isMarkable ? (this.#markablePath as IpSendOptions) : this.#path;
    this.#lastAcknowledged = receiver.next;
    this.#emit(place, allFlags, receiver.next, receiver.advertise(), edges, undefined, payload, path);
  }

  /** Sends a segment with nothing but these numbers. It needs no receiver. */
  sendBare(place: number, flags: number, acknowledged: number): void {
    this.#emit(place, flags, acknowledged, 0, undefined, undefined, 0, this.#path);
  }

  /** The clock starts at 1, since an echo of 0 means none. */
  #ticks(): number {
    return (1 + Math.floor(this.#simulator.now / NANOSECONDS_PER_TICK)) >>> 0;
  }

  #emit(
    place: number,
    flags: number,
    acknowledged: number,
    window: number,
    sackEdges: number[] | undefined,
    synOptions: SynOptions | undefined,
    payload: Payload,
    path: IpSendOptions,
  ): void {
    const packet = new Packet(this.#simulator, payload);
    packet.addHeader(
      new TcpHeader({
        sourcePort: this.#ends.local.port,
        destinationPort: this.#ends.remote.port,
        sequence: (this.#ownInitial + place) >>> 0,
        acknowledgment: flags & TcpFlag.ack ? (this.peerInitial + acknowledged) >>> 0 : 0,
        flags,
        window,
        timestamp: this.hasTimestamps ? this.#ticks() : undefined,
        timestampEcho: this.hasTimestamps ? this.#peerTimestamp : undefined,
        sackEdges,
        synOptions,
      }),
    );
    this.ip.send(packet, path);
  }
}
