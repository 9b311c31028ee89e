import { z } from "zod";
import type { Scenario } from "../scenario.js";
import { integer, mapping, name, positive, positiveTime, time } from "./fields.js";
import { flow, type UnnumberedFlow } from "./flow-schema.js";
import { link } from "./link-schema.js";

const monitor = mapping({
  startTime: time.default("0s").describe("Packets sent before this time are not tracked"),
  maxPerHopDelay: positiveTime.default("10s").describe("A packet unseen for this long is presumed lost"),
  delayBinWidth: positiveTime.default("1ms"),
  jitterBinWidth: positiveTime.default("1ms"),
  packetSizeBinWidth: positive.default(20).describe("In bytes"),
  flowInterruptionsBinWidth: positiveTime.default("250ms"),
  flowInterruptionsMinTime: time
    .default("500ms")
    .describe("A longer gap between receipts is an interruption"),
});

/** A scenario as its shape alone makes it, before the checks that look at several parts. */
export type ShapedScenario = Omit<Scenario, "flows"> & {
  $schema?: string | undefined;
  flows: UnnumberedFlow[];
};

export const scenarioSchema: z.ZodType<ShapedScenario> = mapping({
  $schema: z.string().optional().describe("Where editors find this schema"),
  stop: positiveTime.describe("When the simulation ends"),
  seed: integer(0).default(1).describe("Chooses the random numbers"),
  run: integer(0, 2 ** 51 - 1)
    .default(1)
    .describe("Runs of one seed are independent"),
  rng: z.enum(["seedrandom", "mrg32k3a"]).default("seedrandom").describe("mrg32k3a draws ns-3's numbers"),
  ip: z.literal(4).default(4).describe("The IP version"),
  realtime: z.literal(false).default(false),
  nodes: z.array(name).describe("Names; the order gives node ids from 0"),
  links: z.array(link).default([]),
  flows: z.array(flow).default([]),
  monitor: monitor.prefault({}).describe("The flow monitor's attributes"),
}).meta({ title: "Packetloom scenario" });

/** The scenario file's JSON Schema, for editors. The package also ships it as `scenario.schema.json`. */
export function scenarioJsonSchema(): object {
  return z.toJSONSchema(scenarioSchema, {
    io: "input",
    target: "draft-7",
    override: ({ jsonSchema }) => {
      // Editors' regular expressions differ on Unicode classes.
      if (jsonSchema.pattern?.includes("\\p{")) delete jsonSchema.pattern;
    },
  });
}
