import * as z from "zod";
import { mapping } from "./fields.js";

/**
 * One mapping for each entry of a table: its name under `tag`, the `common` keys, and its own.
 * @param usual The entry that is meant where the tag is left out.
 */
export function variants<Spec>(
  tag: string,
  table: Readonly<Record<string, { readonly fields: z.ZodRawShape }>>,
  common: z.ZodRawShape,
  usual?: string,
): z.ZodType<Spec> {
  const mappings = Object.entries(table).map(([name, { fields }]) =>
    mapping({
      [tag]: name === usual ? z.literal(name).default(name) : z.literal(name),
      ...common,
      ...fields,
    }),
  );
  return z.discriminatedUnion(tag, mappings as never) as z.ZodType as z.ZodType<Spec>;
}

/** An entry of such a table: its keys, and how to make something from their checked values. */
export function withFields<Fields extends z.ZodRawShape, Made, Context = unknown>(
  fields: Fields,
  create: (spec: z.output<z.ZodObject<Fields>>, context: Context) => Made,
): { readonly fields: Fields; readonly create: typeof create } {
  return { fields, create };
}
