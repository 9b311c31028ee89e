import { splitPrefix } from "./prefixes.js";
import { type Dimension, formatQuantity, parseQuantity } from "./quantity.js";
import type { Time } from "./time.js";

declare const dataRateBrand: unique symbol;

/** A data rate in whole bits per second. Make one with {@link bitsPerSecond}. */
export type DataRate = number & { readonly [dataRateBrand]: true };

/** A data rate as options take it: a {@link DataRate}, or text such as `"10Mbps"` or `"1.25 MB/s"`. */
export type DataRateLike =
  | DataRate
  | `${number}${"" | " "}${"" | "k" | "K" | "M" | "G" | "T"}${"bps" | "b/s" | "bit/s" | "B/s" | "Bps"}`;

/** `BPS` is left out, since capitals throughout do not tell bits from bytes. */
function bitsIn(unit: string): number | undefined {
  const { factor, rest } = splitPrefix(unit);
  if (/^b(ps|\/s|\/sec)$/.test(rest) || /^bits?(ps|\/s|\/sec)?$/i.test(rest)) return factor;
  return /^B(ps|\/s|\/sec)$/.test(rest) || /^bytes?(ps|\/s|\/sec)$/i.test(rest) ? 8 * factor : undefined;
}

function readings(number: string, unit: string): string[] {
  const bits = Number(number);
  // Nobody means thousands of megabits by a bare number, so a large one is bits per second.
  if (unit === "" && bits >= 1000) return [formatDataRate(bits, 15).replace(" ", "").replace("bit/s", "bps")];
  if (unit === "") return ["bps", "kbps", "Mbps", "Gbps"].map((meant) => number + meant);
  const { prefix, rest } = splitPrefix(unit);
  return /^(b|bps|b\/s|bytes?|)$/i.test(rest) ? [`${number}${prefix}bps`, `${number}${prefix}B/s`] : [];
}

const DATA_RATE: Dimension = {
  name: "a data rate",
  factorOf: bitsIn,
  readings,
  units: "bps, kbps, Mbps or Gbps, or for bytes B/s, kB/s, MB/s or GB/s",
};

const SHOWN_UNITS = [
  ["Tbit/s", 1e12],
  ["Gbit/s", 1e9],
  ["Mbit/s", 1e6],
  ["kbit/s", 1e3],
  ["bit/s", 1],
] as const;

function checked(bits: number, shown: string): DataRate {
  if (bits >= 1 && bits <= 1e15) return bits as DataRate;
  throw new RangeError(`${shown} is out of range; a data rate is from 1bps to 1000Tbps`);
}

/** A data rate of `bits` per second, rounded to the nearest whole number. */
export function bitsPerSecond(bits: number): DataRate {
  return checked(Math.round(bits), `${bits} bit/s`);
}

/** Reads text such as `"10Mbps"`, `"10Mbit/s"` or `"1.25MB/s"`. A small b is bits, and a capital B bytes. Prefixes are powers of 1,000, or with an i of 1,024. */
export function parseDataRate(text: string): DataRate {
  return checked(parseQuantity(text, DATA_RATE), `"${text}"`);
}

/** Turns an option into a {@link DataRate}. Throws a RangeError if it is not one. */
export function toDataRate(rate: DataRateLike): DataRate {
  if (rate === undefined) throw new RangeError('a rate is missing; give one with its unit, such as "10Mbps"');
  return typeof rate === "string" ? parseDataRate(rate) : bitsPerSecond(rate);
}

/** Shows bits per second for people, such as `"2.97 Mbit/s"`, to `digits` significant digits. */
export function formatDataRate(bits: number, digits = 3): string {
  return formatQuantity(bits, SHOWN_UNITS, digits);
}

/** How long `bytes` take to send at `rate`, to the nearest nanosecond. */
export function transmissionTime(bytes: number, rate: DataRate): Time {
  const exact = (bytes * 8e9) / rate;
  const rounded = Math.floor(exact + 0.5);
  // ns-3 holds seconds as a binary fraction, cut short. So an exact half nanosecond goes down,
  // unless the time is a finite binary fraction of a second: a multiple of 5^9 half nanoseconds.
  if (rounded - exact === 0.5 && (2 * exact) % 1953125 !== 0) return (rounded - 1) as Time;
  return rounded as Time;
}
