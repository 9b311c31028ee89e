import { UniformRandomVariable } from "@packetloom/core";
import {
  BinaryErrorModel,
  BitFlipErrorModel,
  BurstErrorModel,
  type ErrorModel,
  GilbertElliottErrorModel,
  ListErrorModel,
  NETWORK_DEFAULTS,
  OutageErrorModel,
  type OutageErrorModelOptions,
  RateErrorModel,
  ReceiveListErrorModel,
} from "@packetloom/network";
import * as z from "zod";
import type { ModelName } from "../../plugin/plugin.js";
import type { LossSpec } from "../../scenario.js";
import { integer, mapping, probability } from "../../schema/fields.js";
import { checkSpan, span } from "../../schema/span.js";
import type { Entry, SpecNamed } from "../entries.js";

const { burst, gilbertElliott } = NETWORK_DEFAULTS;
const stream = integer(0).optional().describe("Pins the model to a numbered random stream");

export const ERROR_MODELS: {
  readonly [Name in Exclude<LossSpec["model"], ModelName>]: Entry<
    SpecNamed<LossSpec, "model", Name>,
    ErrorModel
  >;
} = {
  rate: {
    fields: () => ({
      rate: probability.describe("The chance that one unit is in error"),
      unit: z.enum(["packet", "byte", "bit"]),
      stream,
    }),
    create: ({ rate, unit, stream }) => new RateErrorModel({ rate, unit, stream }),
  },
  burst: {
    fields: () => ({
      rate: probability.describe("The chance that a burst starts with any one packet"),
      minSize: integer(0).default(burst.minSize).describe("The shortest burst, in packets"),
      maxSize: integer(0).default(burst.maxSize).describe("The longest burst, in packets"),
      stream,
    }),
    check: ({ minSize, maxSize }, checker, path) => {
      if (minSize > maxSize) checker.report([...path, "minSize"], `${minSize} is above maxSize, ${maxSize}`);
    },
    create: ({ rate, stream, minSize: min, maxSize: max }) =>
      new BurstErrorModel({ rate, stream, size: new UniformRandomVariable({ min, max }) }),
  },
  list: {
    fields: () => ({ packets: z.array(integer(0)).describe("Packet uids") }),
    create: ({ packets }) => new ListErrorModel({ packets }),
  },
  "receive-list": {
    fields: () => ({ packets: z.array(integer(0)).describe("Positions in order of arrival, from 0") }),
    create: ({ packets }) => new ReceiveListErrorModel({ packets }),
  },
  binary: { fields: () => ({}), create: () => new BinaryErrorModel() },
  "gilbert-elliott": {
    fields: () => ({
      goodToBad: probability,
      badToGood: probability,
      goodLoss: probability.default(gilbertElliott.goodLoss),
      badLoss: probability.default(gilbertElliott.badLoss),
      stream,
    }),
    create: ({ at: _at, model: _model, ...options }) => new GilbertElliottErrorModel(options),
  },
  outage: {
    fields: () => ({ periods: z.array(mapping(span)) }),
    check: ({ periods }, checker, path) => {
      for (const [at, period] of periods.entries()) checkSpan(checker, period, [...path, "periods", at]);
    },
    create: ({ periods }) => new OutageErrorModel({ periods } as OutageErrorModelOptions),
  },
  "bit-flip": {
    fields: () => ({ rate: probability.describe("The chance that any one bit is flipped"), stream }),
    create: ({ rate, stream }) => new BitFlipErrorModel({ rate, stream }),
  },
};
