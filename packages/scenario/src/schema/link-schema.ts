import { NETWORK_DEFAULTS } from "@packetloom/network";
import * as z from "zod";
import type { Catalogue } from "../catalogue/catalogue.js";
import type { LinkSpec, LossSpec, QueueDiscSpec } from "../scenario.js";
import { byteCount, dataRate, integer, mapping, name, probability, queueSize, time } from "./fields.js";
import { distribution } from "./period.js";
import { span } from "./span.js";

const mtu = byteCount(68, 65535).optional().describe("The largest IP packet, in bytes; by default 1500");

/** What a wire has besides its ends and its faults. */
export const linkProperties = {
  mtu,
  rate: dataRate.describe("Such as 10Mbps"),
  delay: time.describe("The one-way delay, such as 2ms"),
  queue: queueSize
    .default(NETWORK_DEFAULTS.queue)
    .describe("Each device's queue, in packets (100p) or bytes (64000B)"),
  metric: integer(1, 65535).default(1).describe("What routing counts for it"),
};

const disturbances = {
  jitter: z
    .union([time, distribution])
    .optional()
    .describe("Added to each frame's delay: a distribution, or the top of a uniform draw from 0"),
  holdBack: mapping({ chance: probability, by: time })
    .optional()
    .describe("Delays single frames, which others then overtake"),
  duplicate: probability.optional().describe("The share of frames that is delivered twice"),
};

/** The keys by which a point-to-point link differs from a plain one. */
export const variationFields = {
  ...disturbances,
  keepOrder: z.boolean().optional().describe("Whether frames keep their order under jitter; by default true"),
  changes: z
    .array(
      mapping({ time, rate: dataRate.optional(), delay: time.optional(), ...disturbances }).meta({
        id: "change",
      }),
    )
    .optional()
    .describe("New values from a time on"),
};

/** A mapping, or only the word that is its type. */
export function byNameOr<Spec>(full: z.ZodType<Spec>): z.ZodType<Spec> {
  return z.union([
    z
      .string()
      .transform((type): unknown => ({ type }))
      .pipe(full),
    full,
  ]);
}

export function optionalQueueDisc(models: Catalogue): z.ZodOptional<z.ZodType<QueueDiscSpec>> {
  return byNameOr(models.schema<QueueDiscSpec>("queueDiscs", "type"))
    .optional()
    .describe("A queue disc in front of each device's queue");
}

export const lossRate = probability.describe("The share of packets that is lost in each direction");

/** A link whose MTU may still be missing, and whose loss may be only a rate. */
export type ShapedLink<Link = LinkSpec> = Link extends LinkSpec
  ? Omit<Link, "mtu" | "loss"> & { mtu?: number | undefined; loss: LossSpec[] | number }
  : never;

/** The keys that every link has. */
export function linkFields(models: Catalogue): z.ZodRawShape {
  const loss = models.schema("errorModels", "model", {
    at: name.describe("The node whose receiving device has the model"),
  });
  return {
    between: z
      .preprocess(
        (value) => (typeof value === "string" && /[*?]/.test(value) ? [value] : value),
        z.array(name),
      )
      .meta({ type: ["array", "string"] })
      .describe('The nodes that it joins, by name or by a pattern such as "h*"'),
    mtu,
    down: z
      .array(mapping({ ...span, at: name.optional() }))
      .default([])
      .describe("When the link, or the interface of the node at, is down"),
    loss: z
      .union([lossRate, z.array(loss)])
      .default([])
      .describe("A share of packets, such as 1%, or a list of error models"),
  };
}

export function link(models: Catalogue): z.ZodType<ShapedLink> {
  return models.schema("links", "type", linkFields(models), "point-to-point");
}
