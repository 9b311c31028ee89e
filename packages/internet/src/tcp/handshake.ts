import { type Simulator, type Time, Timer } from "@packetloom/core";
import type { IpAddress } from "../address/ip-address.js";
import { TcpFlag, type TcpHeader } from "../wire/tcp.js";
import type { CongestionControl } from "./congestion/congestion-control.js";
import type { TcpSettings } from "./options.js";
import { MAX_RTO } from "./rtt.js";
import type { SegmentWriter } from "./segment-writer.js";
import type { Tally } from "./stats.js";

/** What the two SYNs settled. */
export interface Agreement {
  /** The most payload in a segment that we send, in bytes. */
  readonly mss: number;
  readonly hasSack: boolean;
  readonly hasEcn: boolean;
  /** What the window fields of each side are multiplied by. */
  readonly ownScale: number;
  readonly peerScale: number;
}

/** What a handshake needs from its connection. */
export interface HandshakeOwner {
  readonly simulator: Simulator;
  readonly settings: TcpSettings;
  readonly remoteAddress: IpAddress;
  readonly writer: SegmentWriter;
  readonly control: CongestionControl;
  readonly stats: Tally;
  giveUp(code: "timeout" | "no-route"): void;
}

/** With backoff from 3 s, this is over the three minutes of RFC 9293 §3.8.3. */
const MOST_RETRIES = 6;
const TIMESTAMPS_SIZE = 12;
const LARGEST_SHIFT = 14;
/** A peer that asks for less would have each byte cost a packet. */
const LEAST_PEER_MSS = 28;
const ECN_FLAGS = TcpFlag.ece | TcpFlag.cwr;

/** The payload that fits in a packet of `mtu` bytes. */
export function mssFor(mtu: number, { ip, hasTimestamps }: SegmentWriter): number {
  return Math.min(mtu, 65535) - (ip.version === 4 ? 40 : 60) - (hasTimestamps ? TIMESTAMPS_SIZE : 0);
}

/** Sends and repeats our SYN, and settles the options (RFC 9293 §3.5). */
export class Handshake {
  agreement: Agreement | undefined;
  readonly #owner: HandshakeOwner;
  readonly #timer: Timer;
  readonly #shift: number;
  #offersScaling: boolean;
  #ecnFlags: number;
  #sentAt = 0;
  #sendings = 0;
  #retries = 0;

  constructor(owner: HandshakeOwner) {
    const { settings, writer } = owner;
    this.#owner = owner;
    this.#timer = new Timer(owner.simulator, () => this.#retry(), writer.node.id);
    this.#shift = Math.max(0, 16 - Math.clz32(settings.buffer));
    this.#offersScaling = settings.windowScaling;
    this.#ecnFlags = settings.ecn || owner.control.countsMarks ? ECN_FLAGS : 0;
    writer.isAlwaysMarkable = owner.control.countsMarks;
    writer.hasSack = settings.sack;
    writer.hasTimestamps = settings.timestamps;
  }

  /** The round trip of our SYN in nanoseconds, if it is answered now; negative if it was sent more than once. */
  get rtt(): number {
    return this.#sendings === 1 ? this.#owner.simulator.now - this.#sentAt : -1;
  }

  /** Takes the peer's SYN. An option is in use only if both offer it. */
  hear(syn: TcpHeader): Agreement {
    const { writer } = this.#owner;
    const { mss = this.#defaultMss, windowScale, sackPermitted = false } = syn.synOptions ?? {};
    writer.peerInitial = syn.sequence | 0;
    writer.hasSack &&= sackPermitted;
    writer.hasTimestamps &&= syn.timestamp !== undefined;
    writer.noteTimestamp(syn, 0);
    this.#offersScaling &&= windowScale !== undefined;
    // RFC 3168 §6.1.1: a SYN asks with both flags, and a SYN-ACK agrees with ECE alone.
    const flags = syn.flags & ECN_FLAGS;
    const hasEcn =
      syn.flags & TcpFlag.ack ? this.#ecnFlags !== 0 && flags === TcpFlag.ece : flags === ECN_FLAGS;
    this.#ecnFlags = hasEcn ? TcpFlag.ece : 0;
    writer.isAlwaysMarkable &&= hasEcn;
    this.agreement = {
      mss: Math.min(this.#ownMss(), this.#pathMss(), Math.max(LEAST_PEER_MSS, mss) - this.#optionsSize),
      hasSack: writer.hasSack,
      hasEcn,
      ownScale: this.#offersScaling ? 2 ** this.#shift : 1,
      peerScale: this.#offersScaling ? 2 ** Math.min(windowScale ?? 0, LARGEST_SHIFT) : 1,
    };
    return this.agreement;
  }

  /** Sends our SYN, with an ACK if the peer's is here. */
  send(): void {
    const { settings, writer, simulator } = this.#owner;
    const mss = this.#ownMss() + this.#optionsSize;
    this.#sentAt = simulator.now;
    if (this.#sendings++ > 0) this.#owner.stats.retransmissions++;
    this.#timer.start(
      Math.min(settings.synTimeout * 2 ** this.#retries, Math.max(MAX_RTO, settings.synTimeout)) as Time,
    );
    writer.sendSyn(
      TcpFlag.syn | this.#ecnFlags | (this.agreement ? TcpFlag.ack : 0),
      Math.min(settings.buffer, 0xffff),
      {
        // §3.7.1: the default needs no option.
        mss: mss === this.#defaultMss ? undefined : mss,
        windowScale: this.#offersScaling ? this.#shift : undefined,
        sackPermitted: writer.hasSack,
      },
    );
  }

  stop(): void {
    this.#timer.cancel();
  }

  get #defaultMss(): number {
    return this.#owner.writer.ip.version === 4 ? 536 : 1220;
  }

  get #optionsSize(): number {
    return this.#owner.writer.hasTimestamps ? TIMESTAMPS_SIZE : 0;
  }

  #ownMss(): number {
    const { settings, writer, remoteAddress } = this.#owner;
    return settings.mss ?? mssFor(writer.ip.routeTo(remoteAddress)?.interface.mtu ?? 1500, writer);
  }

  /** Where IPv4 may fragment, the path sets no limit. */
  #pathMss(): number {
    const { settings, writer, remoteAddress } = this.#owner;
    const isBound = settings.dontFragment || writer.ip.version === 6;
    return mssFor((isBound && writer.ip.pathMtu(remoteAddress)) || 65535, writer);
  }

  #retry(): void {
    const { stats, writer, remoteAddress } = this.#owner;
    stats.timeouts++;
    if (this.#retries++ < MOST_RETRIES) this.send();
    else this.#owner.giveUp(writer.ip.routeTo(remoteAddress) ? "timeout" : "no-route");
  }
}
