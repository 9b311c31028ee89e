import * as z from "zod";
import type { TcpSpec } from "../scenario.js";
import { byteCount, integer, mapping, positiveTime, time } from "./fields.js";

const FIELDS = {
  mss: byteCount(1, 65455)
    .optional()
    .describe("Bytes of payload in a segment; by default 1448, or 1428 with IPv6"),
  buffer: byteCount(1, 65535 * 2 ** 14)
    .default(4194304)
    .describe("Bytes, each way"),
  sack: z.boolean().default(true),
  timestamps: z.boolean().default(true),
  windowScaling: z.boolean().default(true),
  minRto: positiveTime.default("1s"),
  ecn: z.boolean().default(false),
  pacing: z.boolean().default(false),
  nagle: z.boolean().default(false),
  delayedAck: time.default("200ms").describe("0s acknowledges each segment at once"),
  renoFriendly: z
    .boolean()
    .default(true)
    .describe("Whether CUBIC grows at least as fast as Reno would; in ns-3.37 it does not"),
  initialWindow: integer(1).default(10).describe("In segments"),
};

/** How all connections behave. */
export const scenarioTcp = mapping(FIELDS);

/** What differs for one flow: the same keys, with no defaults. */
export const flowTcp = mapping(
  Object.fromEntries(Object.entries(FIELDS).map(([key, field]) => [key, field.unwrap().optional()])),
) as z.ZodType<Partial<TcpSpec>>;
