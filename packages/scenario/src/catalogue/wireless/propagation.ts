import type { Node } from "@packetloom/network";
import {
  FriisPropagation,
  LogDistancePropagation,
  MatrixPropagation,
  NakagamiFading,
  type PropagationModel,
  RangePropagation,
  TwoRayPropagation,
  WIFI_DEFAULTS,
} from "@packetloom/wifi";
import * as z from "zod";
import { mapping, name, positive } from "../../schema/fields.js";
import { variants, withFields } from "../../schema/variants.js";
import { FREQUENCY, LENGTH, LOSS } from "./measures.js";

type NodeNamed = (name: string) => Node;

const { logDistance } = WIFI_DEFAULTS;
const frequency = FREQUENCY.field.default(`${WIFI_DEFAULTS.frequency / 1e9}GHz`);
const pair = mapping({ between: z.array(name).length(2, "must list two nodes"), loss: LOSS.field });

const MODELS = {
  "log-distance": withFields(
    {
      exponent: positive.default(logDistance.exponent),
      referenceLoss: LOSS.field.default(`${logDistance.referenceLoss}dB`).describe("At one metre"),
    },
    (spec) =>
      new LogDistancePropagation({ exponent: spec.exponent, referenceLoss: LOSS.read(spec.referenceLoss) }),
  ),
  friis: withFields(
    { frequency },
    (spec) => new FriisPropagation({ frequency: FREQUENCY.read(spec.frequency) * 1e6 }),
  ),
  "two-ray": withFields(
    {
      frequency,
      antennaHeight: LENGTH.field
        .default(`${WIFI_DEFAULTS.antennaHeight}m`)
        .describe("Above each node's position"),
    },
    (spec) =>
      new TwoRayPropagation({
        frequency: FREQUENCY.read(spec.frequency) * 1e6,
        antennaHeight: LENGTH.read(spec.antennaHeight),
      }),
  ),
  range: withFields(
    { range: LENGTH.field.default(`${WIFI_DEFAULTS.range}m`) },
    (spec) => new RangePropagation({ range: LENGTH.read(spec.range) }),
  ),
  matrix: withFields(
    { pairs: z.array(pair).describe("Nothing passes between other pairs") },
    ({ pairs }, node: NodeNamed) =>
      new MatrixPropagation(
        pairs.map(({ between, loss }) => ({
          between: between.map(node) as [Node, Node],
          loss: LOSS.read(loss),
        })),
      ),
  ),
};

const SHAPE = "must be a number of at least 0.5";
const fading = mapping({
  model: z.literal("nakagami").default("nakagami"),
  m: z
    .number(SHAPE)
    .min(0.5, SHAPE)
    .default(WIFI_DEFAULTS.nakagamiShape)
    .describe("1 is Rayleigh fading; larger values fade less"),
});

export interface PropagationSpec {
  readonly model: keyof typeof MODELS;
  readonly fading?: z.output<typeof fading>;
  readonly pairs?: readonly z.output<typeof pair>[];
}

export const propagation: z.ZodType<PropagationSpec> = variants(
  "model",
  MODELS,
  { fading: fading.optional() },
  "log-distance",
);

export function makePropagation(spec: PropagationSpec, node: NodeNamed): PropagationModel {
  const mean = MODELS[spec.model].create(spec as never, node);
  return spec.fading ? new NakagamiFading(mean, { m: spec.fading.m }) : mean;
}
