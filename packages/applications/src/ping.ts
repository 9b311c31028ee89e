import {
  checkInteger,
  checkPositive,
  nanoseconds,
  OptionSet,
  type Time,
  type TimeLike,
  Timer,
  TraceSource,
  toTime,
} from "@packetloom/core";
import {
  type IcmpError,
  type IpAddress,
  MAX_UDP_PAYLOAD,
  PingSocket,
  toIpAddress,
} from "@packetloom/internet";
import { Application, Node } from "@packetloom/network";
import { APPLICATION_DEFAULTS } from "./defaults.js";
import type { SenderOptions } from "./sender-options.js";
import { SENDER_OPTION_KINDS, SOCKET_OPTIONS } from "./sender-options.js";

/** Options of a {@link Ping}. */
export interface PingOptions extends Omit<SenderOptions, "port" | "localPort"> {
  /** The payload of each request, in bytes. Default 56. */
  readonly size?: number | undefined;
  /** Default 1 s. */
  readonly interval?: TimeLike | undefined;
  /** How many requests it sends. By default there is no limit. */
  readonly count?: number | undefined;
}

/** What a ping has found so far. Times are in nanoseconds, and null while nothing has come back. */
export interface PingStats {
  readonly sent: number;
  /** Requests that were answered at least once. */
  readonly received: number;
  /** ICMP errors about its requests. */
  readonly errors: number;
  readonly minRtt: Time | null;
  readonly meanRtt: Time | null;
  readonly maxRtt: Time | null;
}

const OPTIONS = new OptionSet<PingOptions>("Ping", {
  ...SENDER_OPTION_KINDS,
  size: "other",
  interval: "time",
  count: "other",
});

/** Sends ICMP echo requests, over either IP version, and times the replies. It goes on hearing replies after its stop time. */
export class Ping extends Application {
  /** A reply has come, after `rtt` nanoseconds. Sequence numbers count from 0, in 16 bits. A group may send several for each. */
  readonly reply = new TraceSource<[sequence: number, rtt: Time, from: IpAddress]>();
  /** ICMP has reported that a request did not get through. */
  readonly error = new TraceSource<[sequence: number, error: IcmpError]>();
  readonly #options: PingOptions;
  readonly #size: number;
  readonly #interval: Time;
  readonly #count: number;
  readonly #timer: Timer;
  readonly #requests: { readonly sentAt: number; isAnswered: boolean }[] = [];
  #socket: PingSocket | undefined;
  #sent = 0;
  #received = 0;
  #errors = 0;
  #rttSum = 0;
  #minRtt = Number.POSITIVE_INFINITY;
  #maxRtt = 0;

  constructor(node: Node, options: PingOptions) {
    OPTIONS.check(options, Node.check(node, "Ping").simulator.log, new.target !== Ping);
    const address = toIpAddress(options.address);
    const size = checkInteger("size", options.size ?? APPLICATION_DEFAULTS.ping.size, 0, MAX_UDP_PAYLOAD);
    const interval = checkPositive(
      "interval",
      toTime(options.interval ?? APPLICATION_DEFAULTS.ping.interval),
    ) as Time;
    const count = checkInteger("count", options.count ?? Number.MAX_SAFE_INTEGER, 1);
    super(node, options);
    this.#options = { ...options, address };
    this.#size = size;
    this.#interval = interval;
    this.#count = count;
    this.#timer = new Timer(node.simulator, () => this.#send());
  }

  /** Its counts and round-trip times so far. */
  get stats(): PingStats {
    const time = (value: number): Time | null => (this.#received > 0 ? nanoseconds(value) : null);
    const times = {
      minRtt: time(this.#minRtt),
      meanRtt: time(this.#rttSum / this.#received),
      maxRtt: time(this.#maxRtt),
    };
    return { sent: this.#sent, received: this.#received, errors: this.#errors, ...times };
  }

  protected override onStart(): void {
    this.#socket = new PingSocket(this.node, this.#options.address, {
      ...SOCKET_OPTIONS.pick(this.#options),
      onReply: (sequence, _packet, { source }) => this.#hear(sequence, source),
      onError: (sequence, error) => {
        this.#errors++;
        this.error.emit(sequence, error);
      },
    });
    this.#timer.start(0);
  }

  protected override onStop(): void {
    this.#timer.cancel();
  }

  #send(): void {
    const sequence = this.#sent++ & 0xffff;
    this.#requests[sequence] = { sentAt: this.simulator.now, isAnswered: false };
    this.#socket?.send(sequence, this.#size);
    if (this.#sent < this.#count) this.#timer.start(this.#interval);
  }

  #hear(sequence: number, from: IpAddress): void {
    const request = this.#requests[sequence];
    if (request === undefined) return;
    const rtt = nanoseconds(this.simulator.now - request.sentAt);
    if (!request.isAnswered) {
      request.isAnswered = true;
      this.#received++;
      this.#rttSum += rtt;
      this.#minRtt = Math.min(this.#minRtt, rtt);
      this.#maxRtt = Math.max(this.#maxRtt, rtt);
    }
    this.reply.emit(sequence, rtt, from);
  }
}
