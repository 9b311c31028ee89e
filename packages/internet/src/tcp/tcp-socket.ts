import { checkInteger, OptionSet, type Time, TraceSource } from "@packetloom/core";
import { Node, type Payload } from "@packetloom/network";
import type { Endpoint, IpAddressLike } from "../address/ip-address.js";
import { toIpAddress } from "../address/parse-address.js";
import type { IpLayer } from "../ip/ip-layer.js";
import { checkPort, layerFor, type SocketOptions } from "../ip/socket-options.js";
import type { TcpHeader } from "../wire/tcp.js";
import type { CongestionControl } from "./congestion/congestion-control.js";
import { Connection, type ConnectionEvents } from "./connection.js";
import { resolveTcpOptions, TCP_OPTION_KINDS, type TcpOptions, type TcpSettings } from "./options.js";
import { NO_THRESHOLD } from "./recovery.js";
import type { Ends } from "./segment-writer.js";
import { SendBuffer } from "./send-buffer.js";
import { TcpError, type TcpState } from "./state.js";
import { Tcp } from "./tcp.js";
import type { TimeWait } from "./time-wait.js";

/** Options of a {@link TcpSocket}. */
export interface TcpSocketOptions extends TcpOptions, SocketOptions {}

class SocketTraces {
  readonly stateChange = new TraceSource<[state: TcpState, previous: TcpState]>();
  readonly cwndChange = new TraceSource<[bytes: number, previous: number]>();
  readonly ssthreshChange = new TraceSource<[bytes: number, previous: number]>();
  readonly rttSample = new TraceSource<[rtt: Time]>();
  cwnd = 0;
  ssthresh = NO_THRESHOLD;
}

/** One end of a TCP connection. Call {@link connect} on a new one, or get one from a `TcpListener`. */
export class TcpSocket {
  /** The options that it takes. An application can `pick` these from its own. */
  static readonly optionSet: OptionSet<TcpSocketOptions> = new OptionSet<TcpSocketOptions>(
    "TcpSocket",
    TCP_OPTION_KINDS,
  );

  /** The node that it is on. */
  readonly node: Node;
  /** Called when the connection has opened. */
  onConnect: (() => void) | undefined;
  /** Called with the peer's data, in order: bytes, or only their number. Without it, data is discarded. */
  onData: ((data: Payload) => void) | undefined;
  /** Called when the peer has closed its half, after the last of its data. This half stays open until {@link close}. */
  onEnd: (() => void) | undefined;
  /** Called when acknowledgments have made room in the send buffer. */
  onWritable: (() => void) | undefined;
  /** Called once, when both halves are closed or the connection has failed. */
  onClose: ((error: TcpError | undefined) => void) | undefined;

  readonly #settings: TcpSettings;
  readonly #sendBuffer: SendBuffer;
  #connection: Connection | undefined;
  #ends: Ends | undefined;
  #timeWait: TimeWait | undefined;
  #traces: SocketTraces | undefined;
  #state: TcpState = "closed";
  #isUsed = false;
  #isFinished = false;
  #isPaused = false;
  #retransmissions = 0;

  constructor(node: Node, options?: TcpSocketOptions);
  /** @internal */
  constructor(node: Node, options: undefined, settings: TcpSettings);
  constructor(node: Node, options: TcpSocketOptions = {}, settings?: TcpSettings) {
    if (!settings)
      TcpSocket.optionSet.check(
        options,
        Node.check(node, "TcpSocket").simulator.log,
        new.target !== TcpSocket,
      );
    this.node = node;
    this.#settings = settings ?? resolveTcpOptions(node, options);
    this.#sendBuffer = new SendBuffer(this.#settings.buffer, this.#settings.growingBuffers);
  }

  /** Its state. */
  get state(): TcpState {
    return this.#timeWait?.isOver ? "closed" : this.#state;
  }

  /** Its own address and port, once it has them. */
  get local(): Endpoint | undefined {
    return this.#ends?.local;
  }

  /** The peer's address and port, once it has them. */
  get remote(): Endpoint | undefined {
    return this.#ends?.remote;
  }

  /** How many bytes {@link write} would take now. */
  get sendSpace(): number {
    return this.#isFinished || this.#sendBuffer.isEnded ? 0 : this.#sendBuffer.space;
  }

  /** How many of the written bytes the peer has acknowledged. */
  get acknowledgedBytes(): number {
    return this.#sendBuffer.start - 1;
  }

  /** How many of the written bytes have not been sent yet. */
  get unsentBytes(): number {
    return this.#isFinished ? 0 : Math.max(0, this.#sendBuffer.end - this.#nextPlace);
  }

  /** How many segments it has sent again, not counting SYNs. */
  get retransmissions(): number {
    return this.#connection?.sender?.retransmissions ?? this.#retransmissions;
  }

  /** The congestion window, in bytes; 0 unless the connection is open. */
  get cwnd(): number {
    return Math.floor(this.#connection?.sender?.recovery.cwnd ?? 0);
  }

  /** The slow-start threshold, in bytes; 2^32 − 1 until there has been congestion. */
  get ssthresh(): number {
    return Math.floor(this.#connection?.sender?.recovery.ssthresh ?? NO_THRESHOLD);
  }

  /** The smoothed round-trip time, in nanoseconds; 0 if there is none. */
  get smoothedRtt(): Time {
    return Math.round(this.#connection?.sender?.rtt.smoothed ?? 0) as Time;
  }

  /** The connection's congestion control, while there is a connection. */
  get congestionControl(): CongestionControl | undefined {
    return this.#connection?.control;
  }

  /** The state has changed. */
  get stateChange(): TraceSource<[state: TcpState, previous: TcpState]> {
    return this.#openTraces().stateChange;
  }

  /** The congestion window has changed. */
  get cwndChange(): TraceSource<[bytes: number, previous: number]> {
    return this.#openTraces().cwndChange;
  }

  /** The slow-start threshold has changed. */
  get ssthreshChange(): TraceSource<[bytes: number, previous: number]> {
    return this.#openTraces().ssthreshChange;
  }

  /** A round trip has been measured, in nanoseconds. */
  get rttSample(): TraceSource<[rtt: Time]> {
    return this.#openTraces().rttSample;
  }

  /**
   * Opens a connection. {@link onConnect} or {@link onClose} tells how that went. Data can be written meanwhile.
   * If there is no route while a link is down, it tries again as it would after a lost SYN.
   */
  connect(address: IpAddressLike, port: number): void {
    const remote = { address: toIpAddress(address), port: checkPort(port) };
    const ip = layerFor(this.node, remote.address);
    if (this.#isUsed) throw new Error("a TCP socket connects once; make a new one");
    if (ip.isGroupAddress(remote.address))
      throw new RangeError(`TCP cannot connect to the group ${remote.address}`);
    this.#isUsed = true;
    const { localAddress, localPort } = this.#settings;
    const source = localAddress ?? ip.anySourceFor(remote.address);
    if (source) ip.checkVersion(source);
    const ownPort = source && Tcp.of(this.node).choosePort(source, remote, localPort);
    if (source && ownPort) this.open(ip, { local: { address: source, port: ownPort }, remote });
    else if (source) this.#warnOfPorts(remote);
    const isHopeless = !localAddress && !ip.routeTo(remote.address) && !ip.router.usualRoute(remote.address);
    if (ownPort && !isHopeless) return;
    this.node.simulator.scheduleWithContext(this.node.id, 0, () => {
      if (ownPort) this.#connection?.giveUp("no-route");
      else this.#closed(new TcpError(source ? "no-port" : "no-route"), undefined);
    });
  }

  /** Copies bytes, or a number of bytes, into the send buffer. Returns how many fitted; {@link onWritable} tells when more will. */
  write(data: Payload): number {
    if (typeof data === "number") checkInteger("a payload's size", data);
    else if (!(data instanceof Uint8Array))
      throw new TypeError("a payload is a Uint8Array or a number of bytes");
    if (this.#sendBuffer.isEnded) throw new Error("cannot write to a TCP socket after close");
    const count = this.#isFinished ? 0 : this.#sendBuffer.write(data);
    this.#connection?.proceed();
    return count;
  }

  /** Closes the sending half, once all that was written has gone. The peer can still send. */
  close(): void {
    this.#sendBuffer.isEnded = true;
    this.#connection?.proceed();
  }

  /** Like {@link close}, but first discards what has not been sent yet. What was sent is still delivered. */
  discardAndClose(): void {
    this.#sendBuffer.truncate(this.#nextPlace);
    this.close();
  }

  /** Ends the connection at once, with a reset. */
  abort(): void {
    this.#connection?.abort();
  }

  /** Stops calling {@link onData}. Data then fills the receive buffer, and the window closes. */
  pause(): void {
    this.#isPaused = true;
  }

  /** Hands over what has arrived meanwhile, and goes on. */
  resume(): void {
    this.#isPaused = false;
    this.#connection?.resume();
  }

  /** @internal */
  open(ip: IpLayer, ends: Ends, syn?: TcpHeader): void {
    this.#isUsed = true;
    this.#ends = ends;
    this.#connection = new Connection(
      Tcp.of(this.node),
      ip,
      ends,
      this.#settings,
      this.#sendBuffer,
      new TcpSocket.#Events(this),
    );
    this.#connection.open(syn);
  }

  /** The connection's way back in, kept out of the socket's own members. */
  static readonly #Events = class implements ConnectionEvents {
    readonly #socket: TcpSocket;

    constructor(socket: TcpSocket) {
      this.#socket = socket;
    }

    get isPaused(): boolean {
      return this.#socket.#isPaused;
    }

    stateChanged(state: TcpState): void {
      this.#socket.#setState(state);
    }

    opened(): void {
      this.#socket.onConnect?.();
      this.congestionChanged(-1);
    }

    dataArrived(payload: Payload): void {
      this.#socket.onData?.(payload);
    }

    dataEnded(): void {
      this.#socket.onEnd?.();
    }

    spaceFreed(): void {
      this.#socket.onWritable?.();
    }

    congestionChanged(rtt: number): void {
      if (this.#socket.#traces !== undefined) this.#socket.#traceCongestion(this.#socket.#traces, rtt);
    }

    closed(error: TcpError | undefined, timeWait: TimeWait | undefined): void {
      this.#socket.#closed(error, timeWait);
    }
  };

  get #nextPlace(): number {
    return this.#connection?.sender?.scoreboard.next ?? this.#sendBuffer.start;
  }

  #warnOfPorts({ address, port }: Endpoint): void {
    const { localPort } = this.#settings;
    const cause = localPort
      ? `its local port ${localPort} was still in use for that peer; leave localPort out`
      : "all 16,384 local ports were in use for that peer; open fewer at once, or spread them over several ports";
    this.node.simulator.log.warn(
      "no-port",
      `a TCP connection from node ${JSON.stringify(this.node.name)} to ${address} port ${port} failed, and is in no flow: ${cause}`,
    );
  }

  #openTraces(): SocketTraces {
    this.#traces ??= new SocketTraces();
    return this.#traces;
  }

  #traceCongestion(traces: SocketTraces, rtt: number): void {
    const { cwnd: previousCwnd, ssthresh: previousSsthresh } = traces;
    traces.cwnd = this.cwnd;
    traces.ssthresh = this.ssthresh;
    if (rtt >= 0) traces.rttSample.emit(rtt as Time);
    if (traces.ssthresh !== previousSsthresh) traces.ssthreshChange.emit(traces.ssthresh, previousSsthresh);
    if (traces.cwnd !== previousCwnd) traces.cwndChange.emit(traces.cwnd, previousCwnd);
  }

  #setState(state: TcpState): void {
    const previous = this.#state;
    this.#state = state;
    if (state !== previous) this.#traces?.stateChange.emit(state, previous);
  }

  #closed(error: TcpError | undefined, timeWait: TimeWait | undefined): void {
    this.#retransmissions = this.retransmissions;
    this.#connection = undefined;
    this.#isFinished = true;
    this.#timeWait = timeWait;
    // An untraced socket is not referred to during the wait, and can be collected.
    if (timeWait && this.#traces) timeWait.onOver = (): void => this.#setState("closed");
    this.#setState(timeWait ? "time-wait" : "closed");
    this.onClose?.(error);
  }
}
