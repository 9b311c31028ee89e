import { checkInteger, checkPositive, type Time, type TimeLike, toTime } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import {
  resolveSocketOptions,
  SOCKET_OPTION_KINDS,
  type SocketOptions,
  type SocketSettings,
} from "../ip/socket-options.js";
import type { CongestionControl } from "./congestion/congestion-control.js";
import { CONGESTION_CONTROLS, type CongestionName } from "./congestion/names.js";
import { MECHANISMS, type Mechanism, TCP_DEFAULTS, TCP_PROFILES } from "./profiles.js";

/** A control with an `optionSet` is given those of TCP's options that it names. */
type ControlClass = (new (
  options: never,
) => CongestionControl) & { readonly optionSet?: { pick(options: object): object } };

/** How a TCP connection behaves. The defaults are those of the default profile. */
export interface TcpOptions {
  /** A set of options, each of which can be overridden. `"linux"` has Linux's timers, and every mechanism from `rack` to `bursts`. */
  readonly profile?: "default" | "linux" | undefined;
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
  /** The sender's timers for losses wait one such tick more, and then for the next. Default 0, which makes them exact. */
  readonly timerTick?: TimeLike | undefined;
  /** Whether a window that has not been used for a timeout shrinks. Default true. */
  readonly slowStartAfterIdle?: boolean | undefined;
  /** Whether losses are found by time, and not by counting segments (RFC 8985). It needs SACK. Default false. */
  readonly rack?: boolean | undefined;
  /** Whether a probe goes after two silent round trips, so that a lost tail needs no timeout (RFC 8985). It needs SACK. Default false. */
  readonly tailLossProbe?: boolean | undefined;
  /** Whether the receiver reports data that it got twice (RFC 2883). Default false. */
  readonly dsack?: boolean | undefined;
  /** Whether a reduction is undone if timestamps or such reports show that it was needless (RFC 3522, RFC 3708). Default false. */
  readonly undo?: boolean | undefined;
  /** Whether it tests a timeout with new data before it sends everything again (RFC 5682). Default false. */
  readonly frto?: boolean | undefined;
  /** Whether the timeout is at least the round trip plus `minRto`, and not only `minRto`. Default false. */
  readonly additiveMinRto?: boolean | undefined;
  /** Whether each segment is acknowledged at once at the start, after a pause, and while the receive window grows. Default false. */
  readonly quickAcks?: boolean | undefined;
  /** Whether both buffers start small, and grow with the traffic up to `buffer`. Default false. */
  readonly growingBuffers?: boolean | undefined;
  /** Whether an unused window is halved for each timeout that passes (RFC 2861), and not reset at once. Default false. */
  readonly windowDecay?: boolean | undefined;
  /** Whether it waits for its node's own device, and so neither fills nor overflows that queue. Default false. */
  readonly backPressure?: boolean | undefined;
  /** Whether windows grow and shrink by whole segments, and CUBIC follows its paper of 2008 and not RFC 9438. Default false. */
  readonly wholeSegments?: boolean | undefined;
  /** Whether the control named `"cubic"` also leaves slow start when a train of ACKs shows that the path is full. Default false. */
  readonly ackTrainExit?: boolean | undefined;
  /** Whether the control named `"bbr"` has more room in its window where ACKs come in bunches. Default false. */
  readonly extraAcked?: boolean | undefined;
  /** Whether it gathers segments into bursts, as a sender with segmentation offload does. Default false. */
  readonly bursts?: boolean | undefined;
  /** Fixes the first sequence number, as for a test. By default it follows the clock and the addresses. */
  readonly initialSequence?: number | undefined;
}

export const TCP_OPTION_KINDS = {
  ...SOCKET_OPTION_KINDS,
  ...(Object.fromEntries(MECHANISMS.map((name) => [name, "other"])) as Record<Mechanism, "other">),
  profile: "other",
  slowStartAfterIdle: "other",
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
  timerTick: "time",
  initialSequence: "other",
} as const;

/** {@link TcpOptions} and {@link SocketOptions}, checked. */
export interface TcpSettings extends SocketSettings, Readonly<Record<Mechanism, boolean>> {
  readonly slowStartAfterIdle: boolean;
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
  readonly timerTick: Time;
  readonly initialSequence: number | undefined;
}

function factoryOf(options: TcpOptions, ofProfile: object): () => CongestionControl {
  const { congestion = TCP_DEFAULTS.congestion, renoFriendly = TCP_DEFAULTS.renoFriendly } = options;
  if (typeof congestion === "function") return congestion;
  if (Object.hasOwn(CONGESTION_CONTROLS, congestion)) {
    const Control: ControlClass = CONGESTION_CONTROLS[congestion];
    const own = Control.optionSet?.pick({ renoFriendly, ...ofProfile });
    return () => new Control(own as never);
  }
  throw new RangeError(
    `congestion must be one of ${Object.keys(CONGESTION_CONTROLS).join(", ")}, not ${JSON.stringify(congestion)}`,
  );
}

export function resolveTcpOptions(node: Node, options: TcpOptions & SocketOptions): TcpSettings {
  const { mss, initialSequence, profile: name = "default" } = options;
  if (!Object.hasOwn(TCP_PROFILES, name))
    throw new RangeError(`profile must be "default" or "linux", not ${JSON.stringify(name)}`);
  const profile = TCP_PROFILES[name] as Record<Mechanism, boolean> &
    Record<"delayedAck" | "minRto" | "synTimeout" | "timeWait" | "timerTick", TimeLike>;
  const { localPort, localAddress, ttl, tos, dontFragment } = resolveSocketOptions(node, options);
  const { ackTrainExit = profile.ackTrainExit, extraAcked = profile.extraAcked } = options;
  const { rack = profile.rack, tailLossProbe = profile.tailLossProbe } = options;
  if (options.sack === false && (rack || tailLossProbe))
    node.simulator.log.warn(
      "needs-sack",
      `TCP's rack and tailLossProbe do nothing without SACK, so node ${JSON.stringify(node.name)} finds losses by duplicate ACKs and timeouts alone; leave sack on, or switch them off`,
      0,
    );
  return {
    localPort,
    localAddress,
    ttl,
    tos,
    dontFragment,
    makeCongestionControl: factoryOf(options, { ackTrainExit, extraAcked }),
    extraAcked,
    ackTrainExit,
    mss: mss === undefined ? undefined : checkInteger("mss", mss, 1, 65455),
    buffer: checkInteger("buffer", options.buffer ?? TCP_DEFAULTS.buffer, 1, 65535 * 2 ** 14),
    sack: options.sack ?? TCP_DEFAULTS.sack,
    timestamps: options.timestamps ?? TCP_DEFAULTS.timestamps,
    windowScaling: options.windowScaling ?? TCP_DEFAULTS.windowScaling,
    ecn: options.ecn ?? TCP_DEFAULTS.ecn,
    nagle: options.nagle ?? TCP_DEFAULTS.nagle,
    pacing: options.pacing ?? TCP_DEFAULTS.pacing,
    initialWindow: checkInteger("initialWindow", options.initialWindow ?? TCP_DEFAULTS.initialWindow, 1),
    delayedAck: toTime(options.delayedAck ?? profile.delayedAck),
    minRto: checkPositive("minRto", toTime(options.minRto ?? profile.minRto)) as Time,
    synTimeout: checkPositive("synTimeout", toTime(options.synTimeout ?? profile.synTimeout)) as Time,
    timeWait: toTime(options.timeWait ?? profile.timeWait),
    timerTick: toTime(options.timerTick ?? profile.timerTick),
    slowStartAfterIdle: options.slowStartAfterIdle ?? TCP_DEFAULTS.slowStartAfterIdle,
    rack,
    tailLossProbe,
    dsack: options.dsack ?? profile.dsack,
    undo: options.undo ?? profile.undo,
    frto: options.frto ?? profile.frto,
    additiveMinRto: options.additiveMinRto ?? profile.additiveMinRto,
    quickAcks: options.quickAcks ?? profile.quickAcks,
    growingBuffers: options.growingBuffers ?? profile.growingBuffers,
    windowDecay: options.windowDecay ?? profile.windowDecay,
    backPressure: options.backPressure ?? profile.backPressure,
    wholeSegments: options.wholeSegments ?? profile.wholeSegments,
    bursts: options.bursts ?? profile.bursts,
    initialSequence:
      initialSequence === undefined
        ? undefined
        : checkInteger("initialSequence", initialSequence, 0, 2 ** 32 - 1),
  };
}
