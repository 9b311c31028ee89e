import { TCP_DEFAULTS } from "@packetloom/internet";
import * as z from "zod";
import type { TcpSpec } from "../scenario.js";
import { byteCount, integer, mapping, positiveTime, time } from "./fields.js";

const FIELDS = {
  mss: byteCount(1, 65455)
    .optional()
    .describe("Bytes of payload in a segment; by default 1448, or 1428 with IPv6"),
  buffer: byteCount(1, 65535 * 2 ** 14)
    .default(TCP_DEFAULTS.buffer)
    .describe("Bytes, each way"),
  sack: z.boolean().default(TCP_DEFAULTS.sack),
  timestamps: z.boolean().default(TCP_DEFAULTS.timestamps),
  windowScaling: z.boolean().default(TCP_DEFAULTS.windowScaling),
  minRto: positiveTime.default(TCP_DEFAULTS.minRto),
  ecn: z.boolean().default(TCP_DEFAULTS.ecn),
  pacing: z.boolean().default(TCP_DEFAULTS.pacing),
  nagle: z.boolean().default(TCP_DEFAULTS.nagle),
  delayedAck: time.default(TCP_DEFAULTS.delayedAck).describe("0s acknowledges each segment at once"),
  renoFriendly: z
    .boolean()
    .default(TCP_DEFAULTS.renoFriendly)
    .describe("Whether CUBIC grows at least as fast as Reno would; in ns-3.37 it does not"),
  initialWindow: integer(1).default(TCP_DEFAULTS.initialWindow).describe("In segments"),
};

/** How all connections behave. */
export const scenarioTcp = mapping(FIELDS);

/** What differs for one flow: the same keys, with no defaults. */
export const flowTcp = mapping(
  Object.fromEntries(Object.entries(FIELDS).map(([key, field]) => [key, field.unwrap().optional()])),
) as z.ZodType<Partial<TcpSpec>>;
