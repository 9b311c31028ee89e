import { type Dimension, formatQuantity, parseQuantity } from "./quantity.js";

declare const timeBrand: unique symbol;

/** A moment or a duration, in whole nanoseconds. Make one with {@link seconds} and its kin. */
export type Time = number & { readonly [timeBrand]: true };

/** A time as options take it: a {@link Time}, or text such as `"2ms"` or `"1.5 s"`. */
export type TimeLike = Time | 0 | `${number}${"" | " "}${"ns" | "us" | "µs" | "ms" | "s" | "min" | "h"}`;

/** The last nanosecond that a simulation can reach: a little over 104 days. */
export const MAX_TIME = Number.MAX_SAFE_INTEGER as Time;

const TIME: Dimension = {
  name: "a time",
  examples: ["ms", "s"],
  units: new Map([
    ["ns", 1],
    ["us", 1e3],
    ["\u00b5s", 1e3],
    ["\u03bcs", 1e3],
    ["ms", 1e6],
    ["s", 1e9],
    ["min", 60e9],
    ["h", 3600e9],
  ]),
};

const SHOWN_UNITS = [
  ["s", 1e9],
  ["ms", 1e6],
  ["µs", 1e3],
  ["ns", 1],
] as const;

/** The error for a time past {@link MAX_TIME}. */
export function timeOverflow(what: string): RangeError {
  return new RangeError(`${what} is past the limit of simulated time, 104 days (2^53 ns)`);
}

/** A time of `count` nanoseconds, rounded to the nearest. Use it to brand the result of arithmetic on times. */
export function nanoseconds(count: number): Time {
  if (Math.abs(count) <= MAX_TIME) return Math.round(count) as Time;
  throw Number.isNaN(Number(count)) ? new RangeError(`${count} is not a time`) : timeOverflow(`${count} ns`);
}

/** A time of `count` microseconds, rounded to the nearest nanosecond. */
export function microseconds(count: number): Time {
  return nanoseconds(count * 1e3);
}

/** A time of `count` milliseconds, rounded to the nearest nanosecond. */
export function milliseconds(count: number): Time {
  return nanoseconds(count * 1e6);
}

/** A time of `count` seconds, rounded to the nearest nanosecond. */
export function seconds(count: number): Time {
  return nanoseconds(count * 1e9);
}

/** A time as a number of seconds. */
export function toSeconds(time: Time): number {
  return time / 1e9;
}

/** Reads text such as `"2ms"`, to the nearest nanosecond. Units: ns, us, µs, ms, s, min, h. */
export function parseTime(text: string): Time {
  const time = parseQuantity(text, TIME);
  if (time > MAX_TIME) throw timeOverflow(`"${text}"`);
  return time as Time;
}

/** Turns an option into a {@link Time}. Throws a RangeError if it is negative or not whole nanoseconds. */
export function toTime(time: TimeLike): Time {
  if (typeof time === "string") return parseTime(time);
  if (Number.isSafeInteger(time) && time >= 0) return time as Time;
  throw notATime(time);
}

function notATime(value: number): RangeError {
  if (value > MAX_TIME) return timeOverflow(`${value} ns`);
  if (value < 0) return new RangeError(`${value} ns is negative, which a time cannot be`);
  return new RangeError(`${value} is not a time in whole nanoseconds; write "1.5s" or seconds(1.5)`);
}

/** Shows a time for people, such as `"20.1 ms"`, to `digits` significant digits. */
export function formatTime(time: Time, digits = 3): string {
  return time === 0 ? "0 s" : formatQuantity(time, SHOWN_UNITS, digits);
}
