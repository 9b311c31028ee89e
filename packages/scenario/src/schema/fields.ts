import { parseDataRate, parseQueueSize, parseTime } from "@packetloom/core";
import * as z from "zod";
import { quote } from "../problem.js";

const NUMBER = String.raw`^\s*\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*`;

function faultOf(check: (text: string) => unknown, text: string): string | undefined {
  try {
    check(text.length > 100 ? `${text.slice(0, 60)}…` : text);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** Text with a unit. It stays text in the resolved scenario, so that this can be saved and run again. */
function quantity(check: (text: string) => unknown, units: string): z.ZodString {
  return z
    .string({ error: ({ input }) => (typeof input === "number" ? faultOf(check, String(input)) : undefined) })
    .check(({ value, issues }) => {
      const message = faultOf(check, value);
      if (message !== undefined) issues.push({ code: "custom", input: value, message });
    })
    .meta({ pattern: `${NUMBER}(${units})\\s*$` });
}

const TIME_UNITS = "ns|us|\u00b5s|\u03bcs|ms|s|min|h";

export const time: z.ZodString = quantity(parseTime, TIME_UNITS);

export const positiveTime: z.ZodString = quantity((text) => {
  if (parseTime(text) === 0) throw new RangeError(`must be above zero, not ${quote(text)}`);
}, TIME_UNITS);

export const dataRate: z.ZodString = quantity(parseDataRate, "[kKMGT]?(bps|b/s|bit/s|B/s|Bps)");

export const queueSize: z.ZodString = quantity(parseQueueSize, "p|B|kB|KB|MB|KiB|MiB");

function expecting(what: string): { error: (issue: { input?: unknown }) => string | undefined } {
  return { error: ({ input }) => (input === undefined ? undefined : `must be ${what}, not ${quote(input)}`) };
}

export function integer(min: number, max?: number): z.ZodInt {
  const error = expecting(
    `a whole number ${max === undefined ? `of at least ${min}` : `from ${min} to ${max}`}`,
  );
  return z
    .int(error)
    .min(min, error)
    .max(max ?? Number.MAX_SAFE_INTEGER, error);
}

const PROBABILITY = expecting("a number from 0 to 1");
export const probability: z.ZodNumber = z.number(PROBABILITY).min(0, PROBABILITY).max(1, PROBABILITY);

const POSITIVE = expecting("a number above zero");
export const positive: z.ZodNumber = z.number(POSITIVE).positive(POSITIVE);

const NON_NEGATIVE = expecting("a number of at least 0");
export const nonNegative: z.ZodNumber = z.number(NON_NEGATIVE).min(0, NON_NEGATIVE);

const NAME = expecting("a name of 1 to 200 printable characters");

/** People number their nodes too, and YAML makes numbers of those names. */
export const name: z.ZodType<string, string | number> = z
  .union([z.string(NAME).regex(/^[^\p{Cc}\p{Cs}\ufffe\uffff]{1,200}$/u, NAME), z.int(NAME)], NAME)
  .transform(String);

/** A mapping that refuses unknown keys. The message of that issue is the list of known keys. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).join(" ");
  return z.strictObject(shape, { error: ({ code }) => (code === "unrecognized_keys" ? known : undefined) });
}
