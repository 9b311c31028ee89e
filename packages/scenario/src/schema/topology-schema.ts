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
import { ASSUMPTION_CODES, MOST_CASES } from "../topology/assumptions.js";
import { printable } from "../topology/printable.js";
import { integer, mapping, name } from "./fields.js";
import { linkProperties, lossRate, optionalQueueDisc, variationFields } from "./link-schema.js";

/** The keys that a topology gives its links. */
export type LinkTemplate = Pick<WireSpec, "rate" | "delay" | "queue" | "qdisc" | "metric"> & {
  mtu?: number | undefined;
  loss?: number | undefined;
};

/** A generated graph, and what its links are like. */
export type ShapeSpec = { link: LinkTemplate; accessLink?: LinkTemplate | undefined } & (
  | { type: "dumbbell"; pairs: number }
  | { type: "star"; hosts: number }
  | { type: "tree"; fanout: number; depth: number }
  | { type: "grid"; rows: number; columns: number }
  | { type: "fat-tree"; k: number }
  | { type: "leaf-spine"; leaves: number; spines: number; hosts: number }
);

/** A graph in a file. `link` gives what that lacks. */
export interface FileSpec {
  type: "file";
  path: string;
  link: Omit<LinkTemplate, "rate" | "delay"> & { rate?: string | undefined; delay?: string | undefined };
}

export type TopologySpec = ShapeSpec | FileSpec;

function degrees(most: number): z.ZodNumber {
  const error = `must be a number of degrees from -${most} to ${most}`;
  return z.number(error).min(-most, error).max(most, error);
}

/** The keys in which a resolved scenario keeps what its topology file told, besides nodes and links. */
export const topologyRecord = (): z.ZodRawShape => ({
  coordinates: z
    .array(mapping({ node: name, latitude: degrees(90), longitude: degrees(180) }))
    .optional()
    .describe("Where nodes are on a map. They change no delay"),
  assumptions: z
    .array(
      mapping({
        code: z.enum(ASSUMPTION_CODES),
        message: z.string().transform(printable),
        count: integer(1, MOST_CASES),
      }),
    )
    .max(ASSUMPTION_CODES.length, "has too many entries; give each code once")
    .optional()
    .describe("What was assumed about a topology file, which each run repeats as warnings"),
});

/** Whether a scenario's data has any of the keys that belong to topology files. */
export function usesTopologyFile(data: object): boolean {
  const { topology: spec } = data as { topology?: { type?: unknown } };
  return spec?.type === "file" || "coordinates" in data || "assumptions" in data;
}

export function topology(models: Catalogue, withFiles: boolean): z.ZodType<TopologySpec> {
  const fields = {
    ...linkProperties,
    qdisc: optionalQueueDisc(models),
    loss: lossRate.optional(),
    ...variationFields,
  };
  const template = mapping(fields);
  const links = {
    link: template,
    accessLink: template.optional().describe("For the links of hosts; by default the same as link"),
  };
  const file = (): z.ZodType<FileSpec> & z.core.$ZodTypeDiscriminable =>
    mapping({
      type: z.literal("file"),
      path: z.string().min(1, "is empty; name a file").describe("GraphML, GML or a list of edges"),
      link: mapping({
        ...fields,
        rate: fields.rate.optional().describe("For the links that have none in the file"),
        delay: fields.delay
          .optional()
          .describe("For the links that have none in the file, and lack coordinates"),
      }).prefault({}),
    });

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
    ...(withFiles ? [file()] : []),
  ]);
}

export function shapeOf(spec: ShapeSpec): Shape {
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
