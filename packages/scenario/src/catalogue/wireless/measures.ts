import * as z from "zod";
import { quote } from "../../problem.js";
import { readInto } from "../../schema/fields.js";

/** A number with a unit, or one without where that cannot be mistaken. It stays as it is written in a resolved scenario. */
export type Written = string | number;

const NUMBER = String.raw`[+-]?(?:\d{1,20}(?:\.\d{0,20})?|\.\d{1,20})(?:[eE][+-]?\d{1,2})?`;
const WITH_UNIT = new RegExp(String.raw`^\s*(${NUMBER})\s*([a-zA-Z/]{0,8})\s*$`);

/** A kind of quantity that only radios and motion have. */
class Measure {
  readonly field: z.ZodType<Written>;
  readonly #name: string;
  readonly #example: string;
  readonly #units: ReadonlyMap<string, (value: number) => number>;
  readonly #range: readonly [number, number];

  /** @param units How each unit turns into the first. The empty one stands for a bare number. */
  constructor(
    name: string,
    example: string,
    range: readonly [number, number],
    units: Record<string, (value: number) => number>,
  ) {
    this.#name = name;
    this.#example = example;
    this.#range = range;
    this.#units = new Map(Object.entries(units));
    const check = (value: unknown): unknown => {
      if (value !== undefined) this.read(value as Written);
      return value;
    };
    const pattern = String.raw`^\s*${NUMBER}\s*(${Object.keys(units).join("|")})\s*$`;
    this.field = readInto(check, z.union([z.string().meta({ pattern }), z.number()]));
  }

  /** Its value in the first unit. Throws a RangeError. */
  read(written: Written): number {
    const [, number, unit = ""] =
      (typeof written === "object" ? null : WITH_UNIT.exec(String(written).replace("\u2212", "-"))) ?? [];
    // Only the case of a prefix can change a meaning.
    const convert =
      this.#units.get(unit) ??
      [...this.#units].find(([known]) => known !== "mW" && known.toLowerCase() === unit.toLowerCase())?.[1];
    const units = [...this.#units.keys()].filter(Boolean);
    if (number === undefined || convert === undefined)
      throw new RangeError(
        `${quote(written)} ${number !== undefined && unit === "" ? "has no unit" : `is not ${this.#name}`}; write one such as ${this.#example}, in ${units.join(" or ")}`,
      );
    const value = convert(Number(number));
    const [min, max] = this.#range;
    if (!(value >= min && value <= max))
      throw new RangeError(`must be from ${min}${units[0]} to ${max}${units[0]}, not ${quote(written)}`);
    return value;
  }

  readIfGiven(written: Written | undefined): number | undefined {
    return written === undefined ? undefined : this.read(written);
  }
}

const same = (value: number): number => value;
const times =
  (factor: number) =>
  (value: number): number =>
    value * factor;
const LENGTHS = { m: same, km: times(1000), "": same };

export const LENGTH = new Measure("a length", "250m", [0, 1e9], LENGTHS);
export const COORDINATE = new Measure("a length", "250m", [-1e9, 1e9], LENGTHS);
export const SPEED = new Measure("a speed", "1.5m/s", [0, 1e5], {
  "m/s": same,
  "km/h": times(1 / 3.6),
  "": same,
});
export const LOSS = new Measure("a loss", "50dB", [0, 1000], { dB: same, "": same });
export const POWER = new Measure("a power", "20dBm", [-101, 100], {
  dBm: same,
  mW: (value) => 10 * Math.log10(value),
  W: (value) => 10 * Math.log10(value) + 30,
});
export const FREQUENCY = new Measure("a frequency", "2.4GHz", [1, 1e6], { MHz: same, GHz: times(1000) });
export const WIDTH = new Measure("a width", "40MHz", [1, 1e6], { MHz: same, "": same });
