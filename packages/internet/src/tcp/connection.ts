import type { Simulator } from "@packetloom/core";
import type { Packet, Payload } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IcmpError } from "../icmp/icmp-error.js";
import type { IpLayer } from "../ip/ip-layer.js";
import { Ecn, type IpHeader } from "../wire/ip-header.js";
import { TcpFlag, type TcpHeader } from "../wire/tcp.js";
import type { CongestionControl } from "./congestion/congestion-control.js";
import type { SegmentTaker } from "./connection-table.js";
import { type Agreement, Handshake, mssFor } from "./handshake.js";
import type { TcpSettings } from "./options.js";
import { Receiver } from "./receiver.js";
import { type Ends, SegmentWriter } from "./segment-writer.js";
import type { SendBuffer } from "./send-buffer.js";
import { Sender } from "./sender.js";
import { TcpError, type TcpState } from "./state.js";
import { Tally } from "./stats.js";
import type { Tcp } from "./tcp.js";
import { TimeWait } from "./time-wait.js";

/** What a connection tells its socket. */
export interface ConnectionEvents {
  readonly isPaused: boolean;
  stateChanged(state: TcpState): void;
  opened(): void;
  dataArrived(payload: Payload): void;
  dataEnded(): void;
  spaceFreed(): void;
  congestionChanged(rtt: number): void;
  closed(error: TcpError | undefined, timeWait: TimeWait | undefined): void;
}

/** Two ends that disagree would otherwise answer each other's ACKs for ever (RFC 5961 §7). In nanoseconds. */
const CHALLENGE_INTERVAL = 100e6;
/** Room for as many SACK blocks as fit in a header, in bytes. */
const OPTION_SPACE = 40;

/** TCP's state machine (RFC 9293 §3.10). */
export class Connection implements SegmentTaker {
  readonly localAddress: IpAddress;
  readonly localPort: number;
  readonly remoteAddress: IpAddress;
  readonly remotePort: number;
  nextInBucket: SegmentTaker | undefined;
  readonly simulator: Simulator;
  readonly settings: TcpSettings;
  readonly sendBuffer: SendBuffer;
  readonly writer: SegmentWriter;
  readonly control: CongestionControl;
  readonly stats = new Tally();
  sender: Sender | undefined;
  readonly #tcp: Tcp;
  readonly #events: ConnectionEvents;
  #state: TcpState = "closed";
  #handshake: Handshake | undefined;
  #agreement: Agreement | undefined;
  #receiver: Receiver | undefined;
  /** While set, what the application writes waits, so that it can share a segment with the ACK. */
  #isBusy = false;
  #hasToldEnd = false;
  #nextChallengeAt = 0;

  constructor(
    tcp: Tcp,
    ip: IpLayer,
    ends: Ends,
    settings: TcpSettings,
    sendBuffer: SendBuffer,
    events: ConnectionEvents,
  ) {
    this.simulator = ip.node.simulator;
    ({ address: this.localAddress, port: this.localPort } = ends.local);
    ({ address: this.remoteAddress, port: this.remotePort } = ends.remote);
    this.settings = settings;
    this.sendBuffer = sendBuffer;
    this.control = settings.makeCongestionControl();
    this.writer = new SegmentWriter(
      ip,
      ends,
      settings,
      settings.initialSequence ?? tcp.initialSequence(ends),
    );
    this.control.streamOwner = this.writer;
    this.#tcp = tcp;
    this.#events = events;
  }

  get isPaused(): boolean {
    return this.#events.isPaused;
  }

  /** Sends the first SYN, or answers `syn`. */
  open(syn?: TcpHeader): void {
    this.#tcp.connections.add(this);
    this.#handshake = new Handshake(this);
    if (syn) this.#hearSyn(this.#handshake, syn);
    else this.stats.isUnanswered = true;
    this.#enter(syn ? "syn-received" : "syn-sent");
    this.#handshake?.send();
  }

  /** Acts on whatever the application has written, ended or read. */
  proceed(): void {
    if (this.#isBusy || this.sender === undefined || this.#state === "closed") return;
    this.#settleState();
    this.sender.output();
    if (this.#receiver?.isAckDue) this.sendAck();
    this.#finishIfDone();
  }

  resume(): void {
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#readHeld();
    this.#isBusy = false;
    this.proceed();
  }

  abort(): void {
    if (this.#receiver) this.writer.sendBare(this.#nextPlace, TcpFlag.rst | TcpFlag.ack, this.#receiver.next);
    this.#finish(new TcpError("aborted"));
  }

  giveUp(code: "timeout" | "no-route" = "timeout"): void {
    this.#finish(new TcpError(code));
  }

  sendAck(): void {
    this.writer.send(this.#nextPlace, 0, 0, OPTION_SPACE, false);
  }

  deliver(payload: Payload): void {
    if (this.#state !== "closed") this.#events.dataArrived(payload);
  }

  reportCongestion(rtt: number): void {
    this.#events.congestionChanged(rtt);
  }

  receive(packet: Packet, tcp: TcpHeader, ip: IpHeader): boolean {
    this.#isBusy = true;
    if (this.#receiver === undefined) this.#receiveInSynSent(tcp, ip);
    else this.#receiveSynchronized(this.#receiver, packet, tcp, ip);
    this.#isBusy = false;
    this.proceed();
    return true;
  }

  receiveError({ kind, mtu }: IcmpError, sequence: number): void {
    // RFC 5927 §4.1: believe only an error about a segment that is outstanding.
    const una = this.sender?.scoreboard.una ?? 0;
    const place = this.writer.ownPlace(sequence, una);
    if (place < una || place >= this.#nextPlace) return;
    if (kind === "too-big") this.sender?.lowerMss(mssFor(mtu, this.writer));
    else if (this.sender === undefined && (kind === "port-unreachable" || kind === "protocol-unreachable"))
      this.#finish(new TcpError("refused"));
  }

  get #nextPlace(): number {
    return this.sender?.scoreboard.next ?? 1;
  }

  #enter(state: TcpState): void {
    this.#state = state;
    this.#events.stateChanged(state);
  }

  #hearSyn(handshake: Handshake, syn: TcpHeader): void {
    this.#agreement = handshake.hear(syn);
    this.#receiver = new Receiver(this, this.#agreement);
    this.writer.receiver = this.#receiver;
  }

  /** §3.10.7.3. */
  #receiveInSynSent(tcp: TcpHeader, ip: IpHeader): void {
    const handshake = this.#handshake as Handshake;
    const hasAck = (tcp.flags & TcpFlag.ack) !== 0;
    if (hasAck && this.writer.ownPlace(tcp.acknowledgment, 1) !== 1) {
      this.#tcp.refuse(this.writer.ip, tcp, ip, 0);
    } else if (tcp.flags & TcpFlag.rst) {
      if (hasAck) this.#finish(new TcpError("refused"));
    } else if (tcp.flags & TcpFlag.syn) {
      this.#hearSyn(handshake, tcp);
      if (hasAck) {
        this.#establish(tcp);
      } else {
        this.#enter("syn-received");
        handshake.send();
      }
    }
  }

  #establish({ flags, window }: TcpHeader): void {
    const handshake = this.#handshake as Handshake;
    const agreement = this.#agreement as Agreement;
    const isSyn = (flags & TcpFlag.syn) !== 0;
    handshake.stop();
    this.stats.isUnanswered = false;
    this.#handshake = undefined;
    this.sender = new Sender(this, agreement, {
      rtt: handshake.rtt,
      peerWindow: isSyn ? window : window * agreement.peerScale,
    });
    if (isSyn) this.sendAck();
    this.#enter("established");
    this.#events.opened();
  }

  /** §3.10.7.4, with RFC 5961's care about resets and SYNs. */
  #receiveSynchronized(receiver: Receiver, packet: Packet, tcp: TcpHeader, ip: IpHeader): void {
    const { writer } = this;
    const { flags } = tcp;
    const place = writer.peerPlace(tcp.sequence, receiver.next);
    const length = packet.size + (flags & TcpFlag.fin);
    const isInWindow =
      place + length >= receiver.next && place <= Math.max(receiver.windowEnd, receiver.next);
    if (flags & TcpFlag.rst) {
      // With both FINs through, only unread data keeps the connection, and a reset must not take that (RFC 1337).
      if (receiver.hasFin && this.sender?.isFinAcknowledged) return;
      if (place === receiver.next) this.#finish(new TcpError(this.sender ? "reset" : "refused"));
      else if (isInWindow) this.#challenge(false);
      return;
    }
    const ack = writer.ownPlace(tcp.acknowledgment, this.#nextPlace);
    if (flags & TcpFlag.syn) {
      if (this.#handshake === undefined || place !== 0) this.#challenge(false);
      // A SYN-ACK here is the second half of a simultaneous open.
      else if (flags & TcpFlag.ack && ack === 1) this.#establish(tcp);
      else this.#handshake.send();
      return;
    }
    if (!isInWindow || writer.isStale(tcp)) {
      if (length > 0 && place + length <= receiver.next) receiver.noteDuplicate(place, place + length);
      this.#challenge(length > 0);
      return;
    }
    if ((flags & TcpFlag.ack) === 0) return;
    if (this.sender === undefined && ack !== 1) {
      this.#tcp.refuse(writer.ip, tcp, ip, 0);
      return;
    }
    if (ack > this.#nextPlace) {
      this.#challenge(false);
      return;
    }
    writer.noteTimestamp(tcp, place);
    if (this.sender === undefined) this.#establish(tcp);
    if (this.#state !== "closed") this.#takeAck(this.sender as Sender, tcp, ack, place, length === 0);
    if (length > 0 && this.#state !== "closed") this.#takeData(receiver, packet, tcp, ip, place);
  }

  #takeAck(sender: Sender, tcp: TcpHeader, ack: number, place: number, isBare: boolean): void {
    const { start } = this.sendBuffer;
    sender.onAck(tcp, ack, place, isBare);
    if (this.sendBuffer.isEnded) this.#settleState();
    else if (this.sendBuffer.start > start) this.#events.spaceFreed();
  }

  #takeData(
    receiver: Receiver,
    packet: Packet,
    { flags }: TcpHeader,
    { tos }: IpHeader,
    place: number,
  ): void {
    if (this.#agreement?.hasEcn) {
      receiver.noteEcn(
        (tos & Ecn.congested) === Ecn.congested,
        (flags & TcpFlag.cwr) !== 0,
        this.control.countsMarks,
      );
    }
    receiver.accept(place, packet.payload ?? packet.size, (flags & TcpFlag.fin) !== 0);
    if (receiver.hasFin) this.#settleState();
    if (receiver.hasFin || !receiver.isDrained) this.#readHeld();
  }

  #readHeld(): void {
    const receiver = this.#receiver;
    if (receiver === undefined || this.isPaused) return;
    if (!receiver.isDrained) receiver.drain();
    if (!receiver.hasFin || !receiver.isDrained || this.#hasToldEnd || this.#state === "closed") return;
    this.#hasToldEnd = true;
    this.#events.dataEnded();
  }

  /** Tells the peer where we are. A segment with data always gets that, since its sender waits for it. */
  #challenge(hasData: boolean): void {
    const { now } = this.simulator;
    if (!hasData && now < this.#nextChallengeAt) return;
    this.#nextChallengeAt = now + CHALLENGE_INTERVAL;
    this.sendAck();
  }

  /** Takes the steps towards closing that the two FINs call for (§3.6). */
  #settleState(): void {
    const { isEnded } = this.sendBuffer;
    const hasPeerFin = this.#receiver?.hasFin === true;
    if (!isEnded && !hasPeerFin) return;
    const isAcknowledged = this.sender?.isFinAcknowledged === true;
    if (isAcknowledged) this.stats.outcome = "finished";
    if (this.#state === "established") this.#enter(isEnded ? "fin-wait-1" : "close-wait");
    if (this.#state === "close-wait" && isEnded) this.#enter("last-ack");
    if (this.#state === "fin-wait-1" && isAcknowledged) this.#enter("fin-wait-2");
    if (this.#state === "fin-wait-1" && hasPeerFin) this.#enter("closing");
  }

  /** Data that the application has not read keeps the connection, so that none is lost. */
  #finishIfDone(): void {
    if (this.#hasToldEnd && this.sender?.isFinAcknowledged) this.#finish(undefined);
  }

  #finish(error: TcpError | undefined): void {
    if (this.#state === "closed") return;
    if (error) this.stats.fail(error);
    const mustWait = error === undefined && this.#state !== "last-ack";
    this.#state = "closed";
    this.#handshake?.stop();
    this.sender?.stop();
    this.#receiver?.stop();
    this.#tcp.connections.remove(this);
    const remains = {
      taker: this,
      writer: this.writer,
      settings: this.settings,
      ownEnd: this.#nextPlace,
      peerEnd: this.#receiver?.next ?? 0,
    };
    this.#events.closed(error, mustWait ? new TimeWait(remains, this.#tcp.connections) : undefined);
  }
}
