import { MAX_UDP_PAYLOAD } from "@packetloom/internet";
import { z } from "zod";
import type { FlowSpec, PeriodSpec } from "../scenario.js";
import { dataRate, integer, mapping, name, positive, positiveTime, time } from "./fields.js";

const bound = positiveTime.optional().describe("A longer time is drawn again");

const distribution = z.discriminatedUnion("distribution", [
  mapping({ distribution: z.literal("uniform"), min: time, max: positiveTime }),
  mapping({ distribution: z.literal("exponential"), mean: positiveTime, bound }),
  mapping({ distribution: z.literal("normal"), mean: positiveTime, deviation: time }),
  mapping({ distribution: z.literal("log-normal"), median: positiveTime, sigma: positive }),
  mapping({ distribution: z.enum(["pareto", "weibull"]), scale: positiveTime, shape: positive, bound }),
]);

function period(fixed: z.ZodString, description: string): z.ZodType<PeriodSpec> {
  return z.union([fixed, distribution]).default("1s").describe(description);
}

const common = {
  from: name,
  to: name,
  port: integer(1, 65535)
    .optional()
    .describe("The destination port; by default 5000 plus the flow's position"),
  start: time.default("0s"),
  stop: time.optional().describe("Nothing is sent at or after this time"),
  ttl: integer(1, 255).optional().describe("The time to live; by default 64"),
  dscp: integer(0, 63).optional().describe("The differentiated-services code point; by default 0"),
};

/** A flow whose port may still be missing. */
export type UnnumberedFlow<Flow = FlowSpec> = Flow extends FlowSpec
  ? Omit<Flow, "port"> & { port?: number | undefined }
  : never;

export const flow: z.ZodType<UnnumberedFlow> = z.discriminatedUnion("type", [
  mapping({
    type: z.enum(["udp", "echo"]),
    ...common,
    size: integer(0, MAX_UDP_PAYLOAD).describe("Bytes of payload in each datagram"),
    interval: positiveTime.describe("The time from one datagram to the next"),
    count: integer(1).optional().describe("How many datagrams; by default no limit"),
  }),
  mapping({
    type: z.literal("on-off"),
    ...common,
    rate: dataRate.describe("The rate of payload while on"),
    size: integer(1, MAX_UDP_PAYLOAD).default(512).describe("Bytes of payload in each packet"),
    onTime: period(positiveTime, "How long it stays on"),
    offTime: period(time, "How long it stays off; it begins off"),
    bytes: integer(1).optional().describe("It ends after this much payload; by default no limit"),
  }),
]);
