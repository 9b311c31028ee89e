import { MAX_UDP_PAYLOAD } from "@packetloom/internet";
import * as z from "zod";
import type { Catalogue } from "../plugin/catalogue.js";
import type { CongestionSpec, FlowSpec, PeriodSpec } from "../scenario.js";
import { byteCount, dataRate, integer, mapping, name, positive, positiveTime, time } from "./fields.js";
import { flowTcp } from "./tcp-schema.js";

const bound = positiveTime.optional().describe("A longer time is drawn again");

const distribution = z.discriminatedUnion("distribution", [
  mapping({ distribution: z.literal("uniform"), min: time, max: positiveTime }),
  mapping({ distribution: z.literal("exponential"), mean: positiveTime, bound }),
  mapping({ distribution: z.literal("normal"), mean: positiveTime, deviation: time }),
  mapping({ distribution: z.literal("log-normal"), median: positiveTime, sigma: positive }),
  mapping({ distribution: z.enum(["pareto", "weibull"]), scale: positiveTime, shape: positive, bound }),
]);

function period(fixed: z.ZodType<string>, description: string): z.ZodType<PeriodSpec> {
  return z.union([fixed, distribution]).default("1s").describe(description);
}

const names = z.union([name, z.array(name)]).describe('A node, a pattern such as "h*", or a list of those');

const ends = {
  from: names,
  to: names,
  pattern: z
    .enum(["all", "pairs", "permutation"])
    .optional()
    .describe("Which senders send to which receivers; by default all to all"),
};

const common = {
  ...ends,
  start: time.default("0s"),
  stop: time.optional().describe("Nothing is sent at or after this time"),
  ttl: integer(1, 255).optional().describe("The time to live; by default 64"),
  ip: z.literal([4, 6]).optional().describe("The IP version, where the scenario has both; by default 4"),
  dontFragment: z
    .boolean()
    .optional()
    .describe("Forbids fragmentation; with TCP, this is path MTU discovery"),
  dscp: integer(0, 63).optional().describe("The differentiated-services code point; by default 0"),
};

const port = integer(1, 65535)
  .optional()
  .describe("The destination port; by default 5000 plus the flow's position");
function congestion(models: Catalogue): z.ZodType<CongestionSpec> {
  const ours = z.enum(["cubic", "newreno", "bbr", "vegas", "dctcp"]);
  const theirs = models.schemas("congestionControls", "type");
  return theirs.length > 0 ? z.union([ours, z.discriminatedUnion("type", theirs as never)]) : ours;
}
const size = byteCount(0, MAX_UDP_PAYLOAD).describe("Bytes of payload in each packet");
const interval = positiveTime.describe("The time from one packet to the next");
const count = integer(1).optional().describe("How many packets; by default no limit");

const datagrams = {
  size: size.default(1000),
  interval: z
    .union([interval, distribution])
    .optional()
    .describe("The time from one packet to the next, or its distribution"),
  rate: dataRate.optional().describe("The rate of payload, in place of interval"),
  intervalDistribution: distribution.optional().describe("How a resolved scenario holds a random interval"),
  count,
};

const overTcp = {
  tcp: flowTcp.optional().describe("The scenario's tcp keys, for this flow alone"),
  discardAtStop: z
    .boolean()
    .optional()
    .describe("Sends no new data from stop on; by default the buffer is still sent"),
};

type Loosened<Flow> = Flow extends {
  intervalDistribution?: unknown;
  size: number;
  port: number;
  interval: string;
}
  ? Omit<Flow, "interval"> & { interval?: PeriodSpec | undefined }
  : Flow;

/** An entry of `flows`, which may stand for several, and may lack its port and its interval. */
export type ShapedFlow<Flow = Loosened<FlowSpec>> = Flow extends unknown
  ? Omit<Flow, "port" | "from" | "to"> & {
      port?: number | undefined;
      from: string | string[];
      to: string | string[];
      pattern?: "all" | "pairs" | "permutation" | undefined;
    }
  : never;

export const flow = (models: Catalogue): z.ZodType<ShapedFlow> =>
  z.discriminatedUnion("type", [
    mapping({ type: z.enum(["udp", "echo"]), ...common, port, ...datagrams }),
    mapping({
      type: z.literal("tcp"),
      ...common,
      port,
      ...overTcp,
      bytes: byteCount(0).default(0).describe("It closes after this many; 0 is no limit"),
      congestion: congestion(models).default("cubic"),
      interval: interval.optional().describe("Opens a new connection after each such time"),
      count: count.describe("How many connections, if there is an interval"),
    }),
    mapping({
      type: z.literal("ping"),
      ...common,
      size: size.default(56),
      interval: interval.default("1s"),
      count,
    }),
    mapping({
      type: z.enum(["broadcast", "multicast"]),
      ...common,
      to: names.describe("The nodes that listen, all on one link with the sender"),
      port,
      group: z.string().optional().describe("The multicast address"),
      ...datagrams,
    }),
    mapping({
      type: z.literal("on-off"),
      ...common,
      port,
      ...overTcp,
      protocol: z.enum(["udp", "tcp"]).default("udp"),
      congestion: congestion(models).optional(),
      rate: dataRate.describe("The rate of payload while on"),
      size: byteCount(1, MAX_UDP_PAYLOAD).default(512).describe("Bytes of payload in each packet"),
      onTime: period(positiveTime, "How long it stays on"),
      offTime: period(time, "How long it stays off; it begins off"),
      bytes: byteCount(1).optional().describe("It ends after this much payload; by default no limit"),
    }),
    ...models.schemas("flows", "type", {
      ...ends,
      port,
      start: common.start,
      stop: common.stop,
      ip: common.ip,
    }),
  ]);
