import { type TimeLike, toTime } from "@packetloom/core";
import { TCP_DEFAULTS, TCP_PROFILES, type TcpOptions } from "@packetloom/internet";

/** What decides how long a lone transfer takes, whatever its congestion control. Sizes are in bytes. */
export interface TcpShape {
  /** The most payload in a segment, if the first link's MTU does not decide that. */
  readonly mss: number | undefined;
  /** The IP and TCP headers of a segment, and so the size of an ACK. */
  readonly headers: number;
  /** A SYN with its IP header. */
  readonly syn: number;
  /** In segments. */
  readonly initialWindow: number;
  /** The most that the buffers let be in flight. */
  readonly largestWindow: number;
  /** How long the ACK of a lone segment waits for a second one, in nanoseconds. */
  readonly ackDelay: number;
}

/** The most that a window field says without scaling, as in a SYN (RFC 7323 §2.2). */
export const UNSCALED_WINDOW = 0xffff;

const IP_HEADER = { 4: 20, 6: 40 } as const;
const TCP_HEADER = 20;
/** RFC 9293 §3.7.1: these need no option. */
const DEFAULT_MSS = { 4: 536, 6: 1220 } as const;
/** The options of RFC 9293 §3.2, RFC 7323 §2.2 and §3.2, and RFC 2018 §2. */
const OPTION = { mss: 4, windowScaling: 3, timestamps: 10, sack: 2 } as const;

function padded(options: number): number {
  return 4 * Math.ceil(options / 4);
}

export function tcpShapeOf(options: TcpOptions, version: 4 | 6): TcpShape {
  const profile = TCP_PROFILES[options.profile ?? "default"] ?? TCP_PROFILES.default;
  const { buffer = TCP_DEFAULTS.buffer, initialWindow = TCP_DEFAULTS.initialWindow, mss } = options;
  const { quickAcks = profile.quickAcks, delayedAck = profile.delayedAck as TimeLike } = options;
  const sizeOf = (name: "windowScaling" | "timestamps" | "sack"): number =>
    (options[name] ?? TCP_DEFAULTS[name]) ? OPTION[name] : 0;
  const bare = IP_HEADER[version] + TCP_HEADER;
  const inEach = padded(sizeOf("timestamps"));
  const mssOption = mss === DEFAULT_MSS[version] - inEach ? 0 : OPTION.mss;
  return {
    mss,
    headers: bare + inEach,
    syn: bare + padded(mssOption + sizeOf("windowScaling") + sizeOf("timestamps") + sizeOf("sack")),
    initialWindow,
    largestWindow: sizeOf("windowScaling") > 0 ? buffer : Math.min(buffer, UNSCALED_WINDOW),
    ackDelay: quickAcks ? 0 : toTime(delayedAck),
  };
}
