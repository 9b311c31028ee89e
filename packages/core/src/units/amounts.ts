import { bytesIn, sizeReadings } from "./prefixes.js";
import { type Dimension, parseQuantity } from "./quantity.js";

/** Parsing rounds to whole units, so bytes are read in thousandths to find a fraction of one. */
const PARTS = 1000;

const BYTE_COUNT: Dimension = {
  name: "a number of bytes",
  factorOf: (unit) => {
    const bytes = unit === "" ? 1 : bytesIn(unit);
    return bytes && bytes * PARTS;
  },
  readings: sizeReadings,
  units: "no unit, or with B, kB, MB, GB, KiB, MiB or GiB",
};

/** Reads text such as `"1500"`, `"10MB"` or `"64KiB"` as bytes. `kB` is 1,000, and `KiB` 1,024. */
export function parseByteCount(text: string): number {
  const parts = parseQuantity(text, BYTE_COUNT);
  if (parts <= Number.MAX_SAFE_INTEGER && parts % PARTS !== 0)
    throw new RangeError(`"${text}" is not a whole number of bytes`);
  return Math.round(parts / PARTS);
}

const SHARE: Dimension = {
  name: "a probability",
  factorOf: (unit) => (unit === "" || unit === "%" ? 1 : undefined),
  readings: () => [],
  units: "no unit, from 0 to 1, or with %",
};

/** Reads text such as `"0.05"` or `"5%"` as a number from 0 to 1. */
export function parseProbability(text: string): number {
  parseQuantity(text, SHARE);
  // Moving the exponent keeps 0.07% the very number that 0.0007 is, which a division would not.
  const [digits, exponent = "0"] = text.replace("%", "").trim().split(/e/i);
  const value = Number(`${digits}e${Number(exponent) - (text.includes("%") ? 2 : 0)}`);
  if (value > 1)
    throw new RangeError(`must be a number from 0 to 1, or a percentage up to 100%, not "${text}"`);
  return value;
}
