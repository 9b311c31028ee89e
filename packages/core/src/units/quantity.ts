// The bounds on digits keep hostile text from costing a huge power of ten.
const QUANTITY = /^\s*([+-]?)(?=\.?\d)(\d{0,40})(?:\.(\d{0,40}))?(?:[eE]([+-]?\d{1,3}))?\s*([^\d\s.]*)\s*$/;

/** A kind of quantity: its units as multiples of the base unit, and the words for its errors. */
export interface Dimension {
  readonly name: string;
  readonly units: ReadonlyMap<string, number>;
  readonly examples: readonly [string, string];
}

/** Reads "1.5ms" as a whole number of base units, in decimal arithmetic so that no digit is lost. */
export function parseQuantity(text: string, { name, units, examples }: Dimension): number {
  const match = typeof text === "string" ? QUANTITY.exec(text) : null;
  const [, sign, whole = "", fraction = "", exponent = "0", unit = ""] = match ?? [];
  const factor = units.get(unit);
  if (factor === undefined) {
    const number = sign !== "-" && whole + fraction !== "" ? [whole, fraction].join(fraction && ".") : "10";
    const problem = match && unit === "" ? "has no unit" : `is not ${name}`;
    const advice = examples.map((example) => number + example).join(" or ");
    throw new RangeError(`${JSON.stringify(text)} ${problem}; write ${advice}`);
  }
  // Small whole numbers, which most are, need no `bigint`.
  const plain = sign === "" && fraction === "" && exponent === "0" ? Number(whole) * factor : Number.NaN;
  if (plain <= Number.MAX_SAFE_INTEGER) return plain;
  const digits = BigInt(whole + fraction) * BigInt(factor);
  if (sign === "-" && digits > 0n) throw new RangeError(`"${text}" is negative, which ${name} cannot be`);
  const power = Number(exponent) - fraction.length;
  const scale = 10n ** BigInt(Math.abs(power));
  return Number(power >= 0 ? digits * scale : (digits + scale / 2n) / scale);
}

/** Shows `value` to `digits` significant digits in the largest of `units` (largest first) that it reaches. */
export function formatQuantity(
  value: number,
  units: readonly (readonly [string, number])[],
  digits: number,
): string {
  const rounded = Number(value.toPrecision(digits));
  const [unit, factor] = units.find(([, size]) => Math.abs(rounded) >= size) ?? units.at(-1) ?? ["", 1];
  return `${Number((value / factor).toPrecision(digits))} ${unit}`;
}
