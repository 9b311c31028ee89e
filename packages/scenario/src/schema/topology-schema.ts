import {
  dumbbellShape,
  fatTreeShape,
  gridShape,
  leafSpineShape,
  type Shape,
  starShape,
  treeShape,
} from "@packetloom/network";
import * as z from "zod";
import type { Catalogue } from "../catalogue/catalogue.js";
import type { WireSpec } from "../scenario.js";
import { integer, mapping } from "./fields.js";
import { linkProperties, lossRate, optionalQueueDisc, variationFields } from "./link-schema.js";

type Template = Pick<WireSpec, "rate" | "delay" | "queue" | "qdisc" | "metric"> & {
  mtu?: number | undefined;
  loss?: number | undefined;
};

/** A generated graph, and what its links are like. */
export type TopologySpec = { link: Template; accessLink?: Template | undefined } & (
  | { type: "dumbbell"; pairs: number }
  | { type: "star"; hosts: number }
  | { type: "tree"; fanout: number; depth: number }
  | { type: "grid"; rows: number; columns: number }
  | { type: "fat-tree"; k: number }
  | { type: "leaf-spine"; leaves: number; spines: number; hosts: number }
);

export function topology(models: Catalogue): z.ZodType<TopologySpec> {
  const template = mapping({
    ...linkProperties,
    qdisc: optionalQueueDisc(models),
    loss: lossRate.optional(),
    ...variationFields,
  });
  const links = {
    link: template,
    accessLink: template.optional().describe("For the links of hosts; by default the same as link"),
  };

  return z.discriminatedUnion("type", [
    mapping({ type: z.literal("dumbbell"), pairs: integer(1), ...links }),
    mapping({ type: z.literal("star"), hosts: integer(1), ...links }),
    mapping({ type: z.literal("tree"), fanout: integer(2), depth: integer(1), ...links }),
    mapping({ type: z.literal("grid"), rows: integer(1), columns: integer(1), ...links }),
    mapping({ type: z.literal("fat-tree"), k: integer(2), ...links }),
    mapping({
      type: z.literal("leaf-spine"),
      leaves: integer(1),
      spines: integer(1),
      hosts: integer(1).describe("Under each leaf"),
      ...links,
    }),
  ]);
}

export function shapeOf(spec: TopologySpec): Shape {
  switch (spec.type) {
    case "dumbbell":
      return dumbbellShape(spec);
    case "star":
      return starShape(spec);
    case "tree":
      return treeShape(spec);
    case "grid":
      return gridShape(spec);
    case "fat-tree":
      return fatTreeShape(spec);
    case "leaf-spine":
      return leafSpineShape(spec);
  }
}
