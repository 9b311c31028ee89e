import { parseByteCount, parseDataRate, parseProbability, parseQueueSize, parseTime } from "@packetloom/core";
import * as z from "zod";
import { quote } from "../problem.js";

const NUMBER = String.raw`^\s*\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*`;

const BYTE_UNITS = "([kKmMgGtT]i?)?(B|[bB]ytes?)";

function shortened(text: string): string {
  return text.length > 100 ? `${text.slice(0, 60)}…` : text;
}

/** A field that `read` turns from one form into the one that `checked` takes. What it throws is the message. */
export function readInto<Checked extends z.ZodType>(
  read: (value: unknown) => unknown,
  checked: Checked,
): z.ZodType<z.output<Checked>> {
  return z.preprocess((value, { issues }) => {
    try {
      return read(value);
    } catch (error) {
      issues.push({ code: "custom", input: value, message: (error as Error).message });
      return z.NEVER;
    }
  }, checked);
}

/** Text with a unit. It stays text in the resolved scenario, so that this can be saved and run again. */
function quantity(check: (text: string) => unknown, units: string, zero?: string): z.ZodType<string> {
  const read = (value: unknown): unknown => {
    if (typeof value !== "string" && typeof value !== "number") return value;
    check(shortened(String(value)));
    return value === 0 ? zero : value;
  };
  const forEditors = zero ? { type: ["string", "integer"], minimum: 0, maximum: 0 } : {};
  return readInto(read, z.string()).meta({ ...forEditors, pattern: `${NUMBER}(${units})\\s*$` });
}

/** A number that may also be written as text with a unit. */
function numberOrText(
  parse: (text: string) => number,
  units: string,
  checked: z.ZodNumber,
): z.ZodType<number> {
  return readInto((value) => (typeof value === "string" ? parse(shortened(value)) : value), checked).meta({
    type: [checked.format === "safeint" ? "integer" : "number", "string"],
    pattern: `${NUMBER}(${units})?\\s*$`,
  });
}

const TIME_UNITS = "[num\u00b5\u03bc]?(s|secs?)|(nano|micro|milli)?seconds?|(min|minute|hr|hour|day)s?|h|d";

export const time: z.ZodType<string> = quantity(parseTime, TIME_UNITS, "0s");
export const positiveTime: z.ZodType<string> = quantity((text) => {
  if (parseTime(text) === 0) throw new RangeError(`must be above zero, not ${quote(text)}`);
}, TIME_UNITS);
export const dataRate: z.ZodType<string> = quantity(
  parseDataRate,
  "([kKmMgGtT]i?)?(([bB]|[bB]ytes?)(ps|/s|/sec)|[bB]its?(ps|/s|/sec)?)",
);
export const queueSize: z.ZodType<string> = quantity(parseQueueSize, `p|pkts?|packets?|${BYTE_UNITS}`);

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

/** A whole number of bytes, or text such as `64KiB`. */
export function byteCount(min: number, max?: number): z.ZodType<number> {
  return numberOrText(parseByteCount, BYTE_UNITS, integer(min, max));
}

const PROBABILITY = {
  error: (issue: { input?: unknown }): string | undefined => {
    const isPercentage = typeof issue.input === "number" && issue.input > 1 && issue.input <= 100;
    const message = expecting("a number from 0 to 1").error(issue);
    return isPercentage ? `${message}; for a percentage write ${issue.input}%` : message;
  },
};
const SHARE = z.number(PROBABILITY).min(0, PROBABILITY).max(1, PROBABILITY);
export const probability: z.ZodType<number> = numberOrText(parseProbability, "%", SHARE);
export const positiveProbability: z.ZodType<number> = numberOrText(
  parseProbability,
  "%",
  SHARE.positive("must be above zero"),
);

const POSITIVE = expecting("a number above zero");
export const positive: z.ZodNumber = z.number(POSITIVE).positive(POSITIVE);

export const positiveBytes: z.ZodType<number> = numberOrText(parseByteCount, BYTE_UNITS, positive);
const NON_NEGATIVE = expecting("a number of at least 0");
export const nonNegative: z.ZodNumber = z.number(NON_NEGATIVE).min(0, NON_NEGATIVE);

const NAME = expecting("a name of 1 to 200 printable characters");

/** People number their nodes too, and YAML makes numbers of those names. */
export const name: z.ZodType<string, string | number> = z
  .union([z.string(NAME).regex(/^[^\p{Cc}\p{Cs}\ufffe\uffff]{1,200}$/u, NAME), z.int(NAME)], NAME)
  .transform(String);

export const names: z.ZodType<string | string[]> = z
  .union([name, z.array(name)])
  .describe('A node, a pattern such as "h*", or a list of those');

/** A mapping that refuses unknown keys. The message of that issue is the list of known keys. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).join(" ");
  return z.strictObject(shape, { error: ({ code }) => (code === "unrecognized_keys" ? known : undefined) });
}
