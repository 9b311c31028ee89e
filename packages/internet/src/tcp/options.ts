import { checkInteger, checkPositive, type Time, type TimeLike, toTime } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import {
  resolveSocketOptions,
  SOCKET_OPTION_KINDS,
  type SocketOptions,
  type SocketSettings,
} from "../ip/socket-options.js";
import { Bbr } from "./congestion/bbr.js";
import type { CongestionControl } from "./congestion/congestion-control.js";
import { Cubic } from "./congestion/cubic.js";
import { Dctcp } from "./congestion/dctcp.js";
import { NewReno } from "./congestion/new-reno.js";
import { Vegas } from "./congestion/vegas.js";

const CONGESTION_CONTROLS = { cubic: Cubic, newreno: NewReno, bbr: Bbr, vegas: Vegas, dctcp: Dctcp } as const;

/** The names of the congestion controls that come with the stack. */
export type CongestionName = keyof typeof CONGESTION_CONTROLS;

/** Every {@link CongestionName}. */
export const CONGESTION_NAMES = Object.keys(CONGESTION_CONTROLS) as readonly CongestionName[];

/** The defaults of {@link TcpOptions}, from which a scenario's follow too. */
export const TCP_DEFAULTS = {
  congestion: "cubic",
  buffer: 4194304,
  sack: true,
  timestamps: true,
  windowScaling: true,
  ecn: false,
  nagle: false,
  pacing: false,
  renoFriendly: true,
  initialWindow: 10,
  delayedAck: "200ms",
  minRto: "1s",
  synTimeout: "3s",
  timeWait: "4min",
} as const;

/** A control with an `optionSet` is given those of TCP's options that it names. */
type ControlClass = (new (
  options: never,
) => CongestionControl) & { readonly optionSet?: { pick(options: object): object } };

/** How a TCP connection behaves. */
export interface TcpOptions {
  /** A name, or a function that makes one for each connection. Default `"cubic"`. DCTCP must be at both ends. */
  readonly congestion?: CongestionName | (() => CongestionControl) | undefined;
  /** The most payload in a segment, in bytes. By default what fits the first link: 1,448, or 1,428 with IPv6. */
  readonly mss?: number | undefined;
  /** The size of the send buffer, and of the receive buffer, in bytes. Default 4,194,304. */
  readonly buffer?: number | undefined;
  /** Default true. */
  readonly sack?: boolean | undefined;
  /** Default true. */
  readonly timestamps?: boolean | undefined;
  /** Default true. */
  readonly windowScaling?: boolean | undefined;
  /** Whether it asks for ECN. Default false, unless the congestion control needs it. A listener always agrees to it. */
  readonly ecn?: boolean | undefined;
  /** Whether a small segment waits while others are unacknowledged. Default false. */
  readonly nagle?: boolean | undefined;
  /** Whether it spreads a window over the round trip. Default false; BBR always does. */
  readonly pacing?: boolean | undefined;
  /** Whether the control named `"cubic"` grows at least as fast as Reno would. Default true. */
  readonly renoFriendly?: boolean | undefined;
  /** In segments. Default 10. */
  readonly initialWindow?: number | undefined;
  /** How long the ACK of a lone segment waits for a second one. Default 200 ms; 0 acknowledges each at once. */
  readonly delayedAck?: TimeLike | undefined;
  /** The least retransmission timeout. Default 1 s. */
  readonly minRto?: TimeLike | undefined;
  /** The first timeout of a SYN. Default 3 s. */
  readonly synTimeout?: TimeLike | undefined;
  /** How long TIME-WAIT lasts. Default 4 min. */
  readonly timeWait?: TimeLike | undefined;
  /** Fixes the first sequence number, as for a test. By default it follows the clock and the addresses. */
  readonly initialSequence?: number | undefined;
}

export const TCP_OPTION_KINDS = {
  ...SOCKET_OPTION_KINDS,
  congestion: "other",
  mss: "other",
  buffer: "other",
  sack: "other",
  timestamps: "other",
  windowScaling: "other",
  ecn: "other",
  nagle: "other",
  pacing: "other",
  renoFriendly: "other",
  initialWindow: "other",
  delayedAck: "time",
  minRto: "time",
  synTimeout: "time",
  timeWait: "time",
  initialSequence: "other",
} as const;

/** {@link TcpOptions} and {@link SocketOptions}, checked. */
export interface TcpSettings extends SocketSettings {
  readonly makeCongestionControl: () => CongestionControl;
  readonly mss: number | undefined;
  readonly buffer: number;
  readonly sack: boolean;
  readonly timestamps: boolean;
  readonly windowScaling: boolean;
  readonly ecn: boolean;
  readonly nagle: boolean;
  readonly pacing: boolean;
  readonly initialWindow: number;
  readonly delayedAck: Time;
  readonly minRto: Time;
  readonly synTimeout: Time;
  readonly timeWait: Time;
  readonly initialSequence: number | undefined;
}

function factoryOf(options: TcpOptions): () => CongestionControl {
  const { congestion = TCP_DEFAULTS.congestion, renoFriendly = TCP_DEFAULTS.renoFriendly } = options;
  if (typeof congestion === "function") return congestion;
  if (Object.hasOwn(CONGESTION_CONTROLS, congestion)) {
    const Control: ControlClass = CONGESTION_CONTROLS[congestion];
    const own = Control.optionSet?.pick({ renoFriendly });
    return () => new Control(own as never);
  }
  throw new RangeError(
    `congestion must be one of ${Object.keys(CONGESTION_CONTROLS).join(", ")}, not ${JSON.stringify(congestion)}`,
  );
}

export function resolveTcpOptions(node: Node, options: TcpOptions & SocketOptions): TcpSettings {
  const { mss, initialSequence } = options;
  const { localPort, localAddress, ttl, tos, dontFragment } = resolveSocketOptions(node, options);
  return {
    localPort,
    localAddress,
    ttl,
    tos,
    dontFragment,
    makeCongestionControl: factoryOf(options),
    mss: mss === undefined ? undefined : checkInteger("mss", mss, 1, 65455),
    buffer: checkInteger("buffer", options.buffer ?? TCP_DEFAULTS.buffer, 1, 65535 * 2 ** 14),
    sack: options.sack ?? TCP_DEFAULTS.sack,
    timestamps: options.timestamps ?? TCP_DEFAULTS.timestamps,
    windowScaling: options.windowScaling ?? TCP_DEFAULTS.windowScaling,
    ecn: options.ecn ?? TCP_DEFAULTS.ecn,
    nagle: options.nagle ?? TCP_DEFAULTS.nagle,
    pacing: options.pacing ?? TCP_DEFAULTS.pacing,
    initialWindow: checkInteger("initialWindow", options.initialWindow ?? TCP_DEFAULTS.initialWindow, 1),
    delayedAck: toTime(options.delayedAck ?? TCP_DEFAULTS.delayedAck),
    minRto: checkPositive("minRto", toTime(options.minRto ?? TCP_DEFAULTS.minRto)) as Time,
    synTimeout: checkPositive("synTimeout", toTime(options.synTimeout ?? TCP_DEFAULTS.synTimeout)) as Time,
    timeWait: toTime(options.timeWait ?? TCP_DEFAULTS.timeWait),
    initialSequence:
      initialSequence === undefined
        ? undefined
        : checkInteger("initialSequence", initialSequence, 0, 2 ** 32 - 1),
  };
}
