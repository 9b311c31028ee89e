import { type Dimension, formatQuantity, parseQuantity } from "./quantity.js";

declare const timeBrand: unique symbol;

/** A moment or a duration, in whole nanoseconds. Make one with {@link seconds} and its kin. */
export type Time = number & { readonly [timeBrand]: true };

/** A time as options take it: a {@link Time}, or text such as `"2ms"` or `"1.5 s"`. */
export type TimeLike = Time | 0 | `${number}${"" | " "}${"ns" | "us" | "µs" | "ms" | "s" | "min" | "h"}`;

/** The last nanosecond that a simulation can reach: a little over 104 days. */
export const MAX_TIME = Number.MAX_SAFE_INTEGER as Time;

const SPELLINGS: readonly (readonly [factor: number, words: string])[] = [
  [1, "ns nsec nanosecond"],
  [1e3, "us \u00b5s \u03bcs usec \u00b5sec \u03bcsec microsecond"],
  [1e6, "ms msec millisecond"],
  [1e9, "s sec second"],
  [60e9, "min minute"],
  [3600e9, "h hr hour"],
  [86400e9, "d day"],
];
const UNITS = new Map(
  SPELLINGS.flatMap(([factor, words]) =>
    words
      .split(" ")
      .flatMap((word) => [word, ...(/.[^s]$/.test(word) ? [`${word}s`] : [])])
      .map((word) => [word, factor]),
  ),
);

const TIME: Dimension = {
  name: "a time",
  factorOf: (unit) => UNITS.get(unit.toLowerCase()),
  readings: (number, unit) =>
    (unit === "" ? ["ms", "s"] : /^m$/i.test(unit) ? ["ms", "min"] : []).map((meant) => number + meant),
  units: "ns, us, ms, s, min or h",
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

/** Reads text such as `"2ms"`, to the nearest nanosecond. Units: ns, us, µs, ms, s, min, h and d, or their words, such as `sec`. */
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
  if (typeof value !== "number")
    return new RangeError(`${String(value)} is not a time; write text with a unit, such as "2ms"`);
  if (value > MAX_TIME) return timeOverflow(`${value} ns`);
  if (value < 0) return new RangeError(`${value} ns is negative, which a time cannot be`);
  const advice = Number.isNaN(value) ? "" : `; for seconds write "${value}s" or seconds(${value})`;
  return new RangeError(`${value} is not a time in whole nanoseconds${advice}`);
}

/** Shows a time for people, such as `"20.1 ms"`, to `digits` significant digits. */
export function formatTime(time: Time, digits = 3): string {
  return time === 0 ? "0 s" : formatQuantity(time, SHOWN_UNITS, digits);
}
