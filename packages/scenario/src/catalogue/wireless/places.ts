import type { Area, Placement } from "@packetloom/mobility";
import * as z from "zod";
import { integer, mapping } from "../../schema/fields.js";
import { withFields } from "../../schema/variants.js";
import { COORDINATE, LENGTH, type Written } from "./measures.js";

const POINT = "must be [x, y] or [x, y, z]";
export const point: z.ZodType<Written[]> = z.array(COORDINATE.field, POINT).min(2, POINT).max(3, POINT);

export function readPoint(written: readonly Written[]): number[] {
  return written.map((coordinate) => COORDINATE.read(coordinate));
}

const origin = point.default([0, 0]);
const AREA = {
  width: LENGTH.field.describe("Along x"),
  length: LENGTH.field.describe("Along y"),
  origin: origin.describe("The corner with the lowest x and y"),
};
export const area = mapping(AREA);

export function readArea({ width, length, origin }: z.output<typeof area>): Area {
  return { width: LENGTH.read(width), length: LENGTH.read(length), origin: readPoint(origin) };
}

export const PLACEMENTS = {
  grid: withFields(
    {
      spacing: LENGTH.field,
      columns: integer(1).optional().describe("By default the grid is square"),
      origin,
    },
    (spec): Placement => ({
      type: "grid",
      spacing: LENGTH.read(spec.spacing),
      columns: spec.columns,
      origin: readPoint(spec.origin),
    }),
  ),
  rectangle: withFields(AREA, (spec): Placement => ({ type: "rectangle", ...readArea(spec) })),
  disc: withFields(
    { radius: LENGTH.field, origin: origin.describe("The centre") },
    (spec): Placement => ({ type: "disc", radius: LENGTH.read(spec.radius), origin: readPoint(spec.origin) }),
  ),
};
