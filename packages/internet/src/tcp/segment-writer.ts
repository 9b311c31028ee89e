import type { Simulator } from "@packetloom/core";
import { type NetDevice, type Node, Packet, type Payload } from "@packetloom/network";
import type { Endpoint } from "../address/ip-address.js";
import type { IpLayer, IpSendOptions } from "../ip/ip-layer.js";
import type { SocketSettings } from "../ip/socket-options.js";
import { Hop } from "../routing/hop.js";
import { Ecn, IpProtocol } from "../wire/ip-header.js";
import { type SynOptions, TcpFlag, TcpHeader } from "../wire/tcp.js";
import type { Receiver } from "./receiver.js";

/** The two ends of a connection. */
export interface Ends {
  readonly local: Endpoint;
  readonly remote: Endpoint;
}

/** RFC 7323 §5.4. */
export const NANOSECONDS_PER_TICK = 1e6;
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
  readonly ownInitial: number;
  peerInitial = 0;
  hasSack = false;
  hasTimestamps = false;
  /** RFC 8257 §3.6: under DCTCP every segment can take a mark, since its switches drop those that cannot. */
  isAlwaysMarkable = false;
  readonly #ends: Ends;
  #device: NetDevice | undefined;
  #deviceVersion = -1;
  readonly #simulator: Simulator;
  readonly #path: IpSendOptions;
  #markablePath: IpSendOptions | undefined;
  #peerTimestamp = 0;
  #peerTimestampAt = 0;
  #lastAcknowledged = 1;

  constructor(
    ip: IpLayer,
    ends: Ends,
    { ttl, tos, dontFragment }: Pick<SocketSettings, "ttl" | "tos" | "dontFragment">,
    initialSequence: number,
  ) {
    this.node = ip.node;
    this.ip = ip;
    this.#ends = ends;
    this.#simulator = ip.node.simulator;
    this.ownInitial = initialSequence | 0;
    this.#path = {
      source: ends.local.address,
      destination: ends.remote.address,
      protocol: IpProtocol.tcp,
      ttl,
      tos,
      dontFragment,
      lastHeader: undefined,
      firstHop: new Hop(),
    };
  }

  /** A name for random streams, which other connections do not change. */
  get name(): string {
    return `${this.node.name}/tcp/${this.#ends.local.port}/${this.#ends.remote.port}`;
  }

  /** What a segment that is sent now has, if segments have timestamps. */
  get timestamp(): number | undefined {
    return this.hasTimestamps ? this.#ticks() : undefined;
  }

  /** What such a segment echoes. */
  get timestampEcho(): number | undefined {
    return this.hasTimestamps ? this.#peerTimestamp : undefined;
  }

  /** The device that its segments leave by, if they have a route to one. */
  get device(): NetDevice | undefined {
    const { routeVersion } = this.ip.datapath;
    if (routeVersion !== this.#deviceVersion || this.#device === undefined)
      this.#device = this.ip.routeTo(this.#ends.remote.address)?.interface.device;
    this.#deviceVersion = routeVersion;
    return this.#device;
  }

  /** How much of `mss` is left for payload beside the SACK blocks that are due. */
  payloadRoom(mss: number): number {
    const count = this.hasSack ? (this.receiver as Receiver).blockCount : 0;
    if (count === 0) return mss;
    const room = mss - 4 - 8 * Math.min(count, this.hasTimestamps ? 3 : 4);
    return 2 * room > mss ? room : mss;
  }

  /** The place in our stream that `sequence` stands for: the one nearest to `near`. */
  ownPlace(sequence: number, near: number): number {
    return near + ((sequence - this.ownInitial - near) | 0);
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
  noteTimestamp({ timestamp }: Pick<TcpHeader, "timestamp">, place: number): void {
    if (timestamp === undefined || place > this.#lastAcknowledged) return;
    this.#peerTimestamp = timestamp;
    this.#peerTimestampAt = this.#simulator.now;
  }

  sendSyn(flags: number, window: number, synOptions: SynOptions): void {
    this.#emit(0, flags, flags & TcpFlag.ack ? 1 : 0, window, undefined, synOptions, 0, this.#pathFor(false));
  }

  /** Sends a segment with the receiver's ACK. SACK blocks go in if `spareBytes` has room for them, and else an ACK that was due stays due. */
  send(place: number, flags: number, payload: Payload, spareBytes: number, isMarkable: boolean): Packet {
    const receiver = this.receiver as Receiver;
    const hasBlocks = this.hasSack && receiver.blockCount > 0;
    const blocks = hasBlocks ? Math.min(this.hasTimestamps ? 3 : 4, (spareBytes - 4) >> 3) : 0;
    const edges = blocks > 0 ? receiver.takeEdges(blocks, this.peerInitial) : undefined;
    const staysDue = hasBlocks && blocks <= 0 && receiver.isAckDue;
    const allFlags = flags | TcpFlag.ack | (receiver.isEchoingMark ? TcpFlag.ece : 0);
    const window = receiver.advertise();
    receiver.isAckDue = staysDue;
    this.#lastAcknowledged = receiver.next;
    return this.#emit(
      place,
      allFlags,
      receiver.next,
      window,
      edges,
      undefined,
      payload,
      this.#pathFor(isMarkable),
    );
  }

  /** Sends a segment with nothing but these numbers. It needs no receiver. */
  sendBare(place: number, flags: number, acknowledged: number): void {
    this.#emit(place, flags, acknowledged, 0, undefined, undefined, 0, this.#pathFor(false));
  }

  #pathFor(isMarkable: boolean): IpSendOptions {
    if (!isMarkable && !this.isAlwaysMarkable) return this.#path;
    this.#markablePath ??= { ...this.#path, tos: (this.#path.tos ?? 0) | Ecn.capable };
    return this.#markablePath;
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
  ): Packet {
    const packet = new Packet(this.#simulator, payload);
    packet.addHeader(
      new TcpHeader({
        sourcePort: this.#ends.local.port,
        destinationPort: this.#ends.remote.port,
        sequence: (this.ownInitial + place) >>> 0,
        acknowledgment: flags & TcpFlag.ack ? (this.peerInitial + acknowledged) >>> 0 : 0,
        flags,
        window,
        timestamp: this.timestamp,
        timestampEcho: this.timestampEcho,
        sackEdges,
        synOptions,
      }),
    );
    this.ip.send(packet, path);
    return packet;
  }
}
