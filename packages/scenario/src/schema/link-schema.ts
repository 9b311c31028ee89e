import * as z from "zod";
import type { Catalogue } from "../plugin/catalogue.js";
import type { LinkSpec, LossSpec, QueueDiscSpec } from "../scenario.js";
import {
  byteCount,
  dataRate,
  integer,
  mapping,
  name,
  nonNegative,
  positiveProbability,
  positiveTime,
  probability,
  queueSize,
  time,
} from "./fields.js";

const at = name.describe("The node whose receiving device has the model");
const stream = integer(0).optional().describe("Pins the model to a numbered random stream");
const span = { start: time, stop: time.optional().describe("By default there is no end") };

const loss = (models: Catalogue): z.ZodType<LossSpec> =>
  z.discriminatedUnion("model", [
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
    mapping({
      at,
      model: z.literal("gilbert-elliott"),
      goodToBad: probability,
      badToGood: probability,
      goodLoss: probability.default(0),
      badLoss: probability.default(1),
      stream,
    }),
    mapping({ at, model: z.literal("outage"), periods: z.array(mapping(span)) }),
    mapping({
      at,
      model: z.literal("bit-flip"),
      rate: probability.describe("The chance that any one bit is flipped"),
      stream,
    }),
    ...models.schemas("errorModels", "model", { at }),
  ]);

const limit = queueSize.default("1000p");
const ecn = z
  .boolean()
  .default(true)
  .describe("Mark the packets that can take a mark, and drop only the others");
const coDel = { limit, ecn, target: positiveTime.default("5ms"), interval: positiveTime.default("100ms") };

const qdisc = (models: Catalogue): z.ZodType<QueueDiscSpec> =>
  z.discriminatedUnion("type", [
    mapping({ type: z.literal("fifo"), limit }),
    mapping({
      type: z.literal("red"),
      limit,
      ecn,
      minThreshold: nonNegative.default(5).describe("In packets"),
      maxThreshold: nonNegative.default(15).describe("In packets"),
      maxProbability: probability.default(0.02),
      weight: positiveProbability.default(0.002),
      gentle: z.boolean().optional(),
    }),
    mapping({ type: z.literal("codel"), ...coDel }),
    mapping({
      type: z.literal("fq-codel"),
      ...coDel,
      flows: integer(1, 65536).default(1024),
      quantum: byteCount(1).optional(),
    }),
    ...models.schemas("queueDiscs", "type"),
  ]);

const common = {
  between: z.array(name).describe("The nodes that it joins"),
  mtu: byteCount(68, 65535).optional().describe("The largest IP packet, in bytes; by default 1500"),
  down: z
    .array(mapping({ ...span, at: name.optional() }))
    .default([])
    .describe("When the link, or the interface of the node at, is down"),
};

/** What a link has besides its ends and its faults. */
export const linkProperties = {
  mtu: common.mtu,
  rate: dataRate.describe("Such as 10Mbps"),
  delay: time.describe("The one-way delay, such as 2ms"),
  queue: queueSize.default("100p").describe("Each device's queue, in packets (100p) or bytes (64000B)"),
  metric: integer(1, 65535).default(1).describe("What routing counts for it"),
};

export function optionalQueueDisc(models: Catalogue): z.ZodOptional<z.ZodType<QueueDiscSpec>> {
  const byName = z.string().transform((type): unknown => ({ type }));
  const full = qdisc(models);
  return z
    .union([byName.pipe(full), full])
    .optional()
    .describe("A queue disc in front of each device's queue");
}

export const lossRate = probability.describe("The share of packets that is lost in each direction");

/** A link whose MTU may still be missing, and whose loss may be only a rate. */
export type ShapedLink<Link = LinkSpec> = Link extends LinkSpec
  ? Omit<Link, "mtu" | "loss"> & { mtu?: number | undefined; loss: LossSpec[] | number }
  : never;

export function link(models: Catalogue): z.ZodType<ShapedLink> {
  const lossy = {
    ...common,
    loss: z
      .union([lossRate, z.array(loss(models))])
      .default([])
      .describe("A share of packets, such as 1%, or a list of error models"),
  };
  const wire = { ...lossy, ...linkProperties, qdisc: optionalQueueDisc(models) };
  return z.discriminatedUnion("type", [
    mapping({ type: z.literal("point-to-point").default("point-to-point"), ...wire }),
    mapping({ type: z.literal("csma"), ...wire, encapsulation: z.enum(["dix", "llc"]).default("dix") }),
    mapping({
      type: z.literal("tunnel"),
      ...lossy,
      port: integer(1, 65535).default(4754).describe("The UDP port at both ends"),
    }),
    ...models.schemas("links", "type", wire),
  ]);
}
