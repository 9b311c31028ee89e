import { z } from "zod";
import type { LinkSpec, LossSpec } from "../scenario.js";
import { dataRate, integer, mapping, name, probability, queueSize, time } from "./fields.js";

const at = name.describe("The node whose receiving device has the model");
const stream = integer(0).optional().describe("Pins the model to a numbered random stream");

const loss: z.ZodType<LossSpec> = z.discriminatedUnion("model", [
  mapping({
    at,
    model: z.literal("rate"),
    rate: probability.describe("The chance that one unit is in error"),
    unit: z.enum(["packet", "byte", "bit"]),
    stream,
  }),
  mapping({
    at,
    model: z.literal("burst"),
    rate: probability.describe("The chance that a burst starts with any one packet"),
    minSize: integer(0).default(1).describe("The shortest burst, in packets"),
    maxSize: integer(0).default(4).describe("The longest burst, in packets"),
    stream,
  }),
  mapping({
    at,
    model: z.enum(["list", "receive-list"]),
    packets: z
      .array(integer(0))
      .describe("Packet uids, or for receive-list positions in order of arrival, from 0"),
  }),
  mapping({ at, model: z.literal("binary") }),
]);

export const link: z.ZodType<LinkSpec> = mapping({
  between: z.array(name).describe("The nodes that it joins"),
  type: z.enum(["point-to-point"]).default("point-to-point"),
  rate: dataRate.describe("Such as 10Mbps"),
  delay: time.describe("The one-way delay, such as 2ms"),
  mtu: integer(68, 65535).default(1500).describe("The largest IP packet, in bytes"),
  queue: queueSize.default("100p").describe("Each device's queue, in packets (100p) or bytes (64000B)"),
  loss: z.array(loss).default([]).describe("Error models"),
});
