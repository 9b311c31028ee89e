import { TCP_DEFAULTS, TCP_PROFILES } from "@packetloom/internet";
import * as z from "zod";
import type { TcpSpec } from "../scenario.js";
import { byteCount, integer, mapping, positiveTime, readInto, time } from "./fields.js";

const flag = (meaning: string): z.ZodOptional<z.ZodBoolean> => z.boolean().optional().describe(meaning);

const FIELDS = {
  profile: z
    .enum(["default", "linux"])
    .optional()
    .describe("A set of these keys; linux predicts the real kernel"),
  mss: byteCount(1, 65455)
    .optional()
    .describe("Bytes of payload in a segment; by default 1448, or 1428 with IPv6"),
  buffer: byteCount(1, 65535 * 2 ** 14)
    .default(TCP_DEFAULTS.buffer)
    .describe("Bytes, each way"),
  sack: z.boolean().default(TCP_DEFAULTS.sack),
  timestamps: z.boolean().default(TCP_DEFAULTS.timestamps),
  windowScaling: z.boolean().default(TCP_DEFAULTS.windowScaling),
  minRto: positiveTime.optional().describe("The least retransmission timeout; by default the profile's"),
  ecn: z.boolean().default(TCP_DEFAULTS.ecn),
  pacing: z.boolean().default(TCP_DEFAULTS.pacing),
  nagle: z.boolean().default(TCP_DEFAULTS.nagle),
  delayedAck: time.optional().describe("By default the profile's; 0s acknowledges each segment at once"),
  renoFriendly: z
    .boolean()
    .default(TCP_DEFAULTS.renoFriendly)
    .describe("Whether CUBIC grows at least as fast as Reno would; in ns-3.37 it does not"),
  initialWindow: integer(1).default(TCP_DEFAULTS.initialWindow).describe("In segments"),
  synTimeout: positiveTime.optional().describe("The first timeout of a SYN"),
  timeWait: time.optional().describe("How long TIME-WAIT lasts"),
  timerTick: time.optional().describe("How coarse the sender's timers for losses are; 0s makes them exact"),
  slowStartAfterIdle: flag("An unused window shrinks; by default true"),
  rack: flag("Finds losses by time (RFC 8985)"),
  tailLossProbe: flag("Probes for a lost tail (RFC 8985)"),
  dsack: flag("Reports data that came twice (RFC 2883)"),
  undo: flag("Undoes needless reductions (RFC 3522, RFC 3708)"),
  frto: flag("Tests a timeout with new data (RFC 5682)"),
  additiveMinRto: flag("The timeout is at least the round trip plus minRto"),
  quickAcks: flag("Acknowledges each segment at the start, after a pause, and while the window grows"),
  growingBuffers: flag("Buffers start small, and grow up to buffer"),
  windowDecay: flag("An unused window is halved for each timeout that passes (RFC 2861)"),
  backPressure: flag("The sender waits for its node's own device"),
  wholeSegments: flag("Counts windows in whole segments"),
  ackTrainExit: flag("CUBIC also leaves slow start when a train of ACKs shows that the path is full"),
  extraAcked: flag("BBR has more room in its window where ACKs come in bunches"),
  bursts: flag("Sends in bursts, as with segmentation offload"),
};

function definedIn(keys: object): Partial<TcpSpec> {
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}

/** Writes out the keys that a `profile` stands for, where they are not given. */
function withProfile(keys: Partial<TcpSpec>): Partial<TcpSpec> {
  const { profile } = keys;
  return profile === undefined ? keys : { profile, ...TCP_PROFILES[profile], ...definedIn(keys) };
}

function refuseBareProfile(value: unknown): unknown {
  if (typeof value === "string" && Object.hasOwn(TCP_PROFILES, value))
    throw new RangeError(`must be a mapping; write { profile: ${value} }`);
  return value;
}

/** How all connections behave. */
export const scenarioTcp = readInto(refuseBareProfile, mapping(FIELDS))
  .prefault({})
  .transform((keys): TcpSpec => {
    const { minRto, delayedAck } = TCP_DEFAULTS;
    return { minRto, delayedAck, ...definedIn(withProfile(keys as Partial<TcpSpec>)) } as TcpSpec;
  });

/** What differs for one flow: the same keys, with no defaults. */
export const flowTcp = mapping(
  Object.fromEntries(Object.entries(FIELDS).map(([key, field]) => [key, field.unwrap().optional()])),
)
  .meta({ id: "flowTcp" })
  .transform((keys) => withProfile(keys as Partial<TcpSpec>));
