import {
  CoDelQueueDisc,
  FifoQueueDisc,
  FqCoDelQueueDisc,
  NETWORK_DEFAULTS,
  PieQueueDisc,
  type QueueDisc,
  RedQueueDisc,
} from "@packetloom/network";
import * as z from "zod";
import type { ModelName } from "../../plugin/plugin.js";
import type { QueueDiscSpec } from "../../scenario.js";
import {
  byteCount,
  integer,
  nonNegative,
  positiveProbability,
  positiveTime,
  probability,
  queueSize,
  time,
} from "../../schema/fields.js";
import type { Entry, SpecNamed } from "../entries.js";

const { queueDisc, red, coDel, pie } = NETWORK_DEFAULTS;
const limit = queueSize.default(queueDisc.limit);
const ecn = z
  .boolean()
  .default(queueDisc.ecn)
  .describe("Mark the packets that can take a mark, and drop only the others");
const coDelFields = {
  limit,
  ecn,
  target: positiveTime.default(coDel.target),
  interval: positiveTime.default(coDel.interval),
};

/** The keys of these are their classes' options. */
function entryOf(
  Class: new (options: never) => QueueDisc,
  fields: z.ZodRawShape,
): Entry<QueueDiscSpec, QueueDisc> {
  return { fields: () => fields, create: ({ type: _type, ...options }) => new Class(options as never) };
}

export const QUEUE_DISCS: {
  readonly [Name in Exclude<QueueDiscSpec["type"], ModelName>]: Entry<
    SpecNamed<QueueDiscSpec, "type", Name>,
    QueueDisc
  >;
} = {
  fifo: entryOf(FifoQueueDisc, { limit }),
  red: {
    ...entryOf(RedQueueDisc, {
      limit,
      ecn,
      minThreshold: nonNegative.default(red.minThreshold).describe("In packets"),
      maxThreshold: nonNegative.default(red.maxThreshold).describe("In packets"),
      maxProbability: probability.default(red.maxProbability),
      weight: positiveProbability.default(red.weight),
      gentle: z.boolean().optional(),
    }),
    check: ({ minThreshold, maxThreshold }, checker, path) => {
      if (minThreshold > maxThreshold)
        checker.report([...path, "minThreshold"], `is above maxThreshold, ${maxThreshold}`);
    },
  },
  pie: entryOf(PieQueueDisc, {
    limit,
    ecn,
    target: positiveTime.default(pie.target),
    interval: positiveTime.default(pie.interval),
    maxBurst: time.default(pie.maxBurst),
    alpha: nonNegative.default(pie.alpha),
    beta: nonNegative.default(pie.beta),
  }),
  codel: entryOf(CoDelQueueDisc, coDelFields),
  "fq-codel": entryOf(FqCoDelQueueDisc, {
    ...coDelFields,
    flows: integer(1, 65536).default(coDel.flows),
    quantum: byteCount(1).optional(),
  }),
};
