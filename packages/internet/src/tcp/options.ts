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

function factoryOf(congestion: TcpOptions["congestion"] = "cubic"): () => CongestionControl {
  if (typeof congestion === "function") return congestion;
  if (Object.hasOwn(CONGESTION_CONTROLS, congestion)) return () => new CONGESTION_CONTROLS[congestion]();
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
    makeCongestionControl: factoryOf(options.congestion),
    mss: mss === undefined ? undefined : checkInteger("mss", mss, 1, 65455),
    buffer: checkInteger("buffer", options.buffer ?? 4194304, 1, 65535 * 2 ** 14),
    sack: options.sack ?? true,
    timestamps: options.timestamps ?? true,
    windowScaling: options.windowScaling ?? true,
    ecn: options.ecn ?? false,
    nagle: options.nagle ?? false,
    pacing: options.pacing ?? false,
    initialWindow: checkInteger("initialWindow", options.initialWindow ?? 10, 1),
    delayedAck: toTime(options.delayedAck ?? (200e6 as Time)),
    minRto: checkPositive("minRto", toTime(options.minRto ?? (1e9 as Time))) as Time,
    synTimeout: checkPositive("synTimeout", toTime(options.synTimeout ?? (3e9 as Time))) as Time,
    timeWait: toTime(options.timeWait ?? (240e9 as Time)),
    initialSequence:
      initialSequence === undefined
        ? undefined
        : checkInteger("initialSequence", initialSequence, 0, 2 ** 32 - 1),
  };
}
