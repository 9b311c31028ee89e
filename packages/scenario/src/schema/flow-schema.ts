import * as z from "zod";
import type { Catalogue } from "../catalogue/catalogue.js";
import type { FlowSpec, PeriodSpec } from "../scenario.js";
import { integer, names, time } from "./fields.js";
import { variants } from "./variants.js";

/** The keys that every flow has. */
export const flowFields = {
  from: names,
  to: names,
  pattern: z
    .enum(["all", "pairs", "permutation"])
    .optional()
    .describe("Which senders send to which receivers; by default all to all"),
  start: time.default("0s"),
  stop: time.optional().describe("Nothing is sent at or after this time"),
  ip: z.literal([4, 6]).optional().describe("The IP version, where the scenario has both; by default 4"),
};

export const port = integer(1, 65535)
  .optional()
  .describe("The destination port; by default 5000 plus the flow's position");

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

export function flow(models: Catalogue): z.ZodType<ShapedFlow> {
  const entriesOf = (
    kind: "flows" | "workloads",
    common: z.ZodRawShape,
  ): [string, { fields: z.ZodRawShape }][] =>
    models
      .names(kind)
      .map((name) => [name, { fields: { ...common, ...models.get(kind, name).fields(models) } }]);
  return variants(
    "type",
    Object.fromEntries([...entriesOf("flows", flowFields), ...entriesOf("workloads", {})]),
    {},
  );
}
