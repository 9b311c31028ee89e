import { SizeDistribution } from "@packetloom/applications";
import { parseByteCount, type RandomVariable } from "@packetloom/core";
import * as z from "zod";
import { makeDistribution } from "../build/period.js";
import type { ScenarioPath } from "../problem.js";
import type { Checker } from "../schema/checker.js";
import { byteCount, integer, readInto } from "../schema/fields.js";
import { checkDistribution, distributionOf } from "../schema/period.js";
import { NamedFiles } from "./named-files.js";
import type { SizesSpec } from "./spec.js";

const LARGEST = 1e15;
/** A number with a unit of bytes or bits, or with none. Any other text is a path. */
const QUANTITY = /^\s*[+-]?[\d.,]*\d(e[+-]?\d+)?\s*([kmgt]i?)?(b|bytes?|bits?)?\s*$/i;

const FILES = new NamedFiles<SizeDistribution>(SizeDistribution.MOST_FILE_BYTES);

const sizeOrPath = readInto(
  (value) => (typeof value === "string" && QUANTITY.test(value) ? parseByteCount(value) : value),
  z.union([integer(1, LARGEST), z.string().min(1)]),
);

export const sizes: z.ZodType<SizesSpec> = z
  .union([sizeOrPath, distributionOf(byteCount(0, LARGEST), byteCount(1, LARGEST), "A larger size")])
  .meta({
    id: "sizes",
    description: "Bytes, a distribution of them, or a file of sizes with cumulative shares",
  });

/** Reads the file of a workload's sizes, if they are in one. Returns false if they cannot be used. */
export function checkSizes(
  spec: { readonly sizes: SizesSpec },
  checker: Checker,
  path: ScenarioPath,
): boolean {
  const { length } = checker.problems;
  const place = [...path, "sizes"];
  if (typeof spec.sizes === "string") FILES.read(spec, spec.sizes, SizeDistribution.parse, checker, place);
  else if (typeof spec.sizes === "object") checkDistribution(checker, spec.sizes, Number, place);
  return checker.problems.length === length;
}

/** Undefined if they are in a file that has not been read. */
export function sizesOf(spec: { readonly sizes: SizesSpec }): number | RandomVariable | undefined {
  if (typeof spec.sizes === "string") return FILES.find(spec);
  return typeof spec.sizes === "number" ? spec.sizes : makeDistribution(spec.sizes, Number);
}
