// The bounds on digits keep hostile text from costing a huge power of ten.
const QUANTITY = /^\s*([+-]?)(?=\.?\d)(\d{0,40})(?:\.(\d{0,40}))?(?:[eE]([+-]?\d{1,3}))?\s*([^\d\s.,]*)\s*$/;
/** Digits with marks between them, as in 1,5 or 1 000 000, and then the unit. */
const PUNCTUATED = /^\s*(\d+(?:[,_' .\u00a0\u202f]\d+)+)\s*([^\d\s.,]*)\s*$/;

/** A kind of quantity: its units, and the words for its errors. */
export interface Dimension {
  readonly name: string;
  /** A unit as a multiple of the base unit; undefined unless it has exactly one meaning. */
  factorOf(unit: string): number | undefined;
  /** The ways to write what `number` and the unreadable `unit` may mean; empty if there is no telling. */
  readings(number: string, unit: string): readonly string[];
  /** The usual units, in words. */
  readonly units: string;
}

/** The plain numbers that digits with commas or other marks between them may mean. */
function plainNumbersFor(digits: string): string[] {
  const grouped = /^[1-9]\d{0,2}([,_' \u00a0\u202f]\d{3})+(\.\d+)?$/.test(digits)
    ? [digits.replace(/[^\d.]/g, "")]
    : [];
  const dotted = /^[1-9]\d{0,2}(\.\d{3}){2,}$/.test(digits) ? [digits.replaceAll(".", "")] : [];
  const decimal = /^\d+,\d+$/.test(digits) ? [digits.replace(",", ".")] : [];
  return [...grouped, ...dotted, ...decimal];
}

/** What to write in place of `text`. It keeps the user's number, and so never suggests another value. */
function readingsOf(text: string, dimension: Dimension): readonly string[] {
  const [, sign, , , , unit] = QUANTITY.exec(text) ?? [];
  if (unit !== undefined)
    return sign === "-"
      ? []
      : dimension.readings(
          text
            .trim()
            .slice(0, -unit.length || undefined)
            .trim(),
          unit,
        );
  const [, digits = "", rest = ""] = PUNCTUATED.exec(text) ?? [];
  return plainNumbersFor(digits).flatMap((number) =>
    dimension.factorOf(rest) === undefined ? dimension.readings(number, rest) : number + rest,
  );
}

function refuse(value: unknown, dimension: Dimension): never {
  const text = String(value);
  const problem = QUANTITY.exec(text)?.[5] === "" ? "has no unit" : `is not ${dimension.name}`;
  const advice = readingsOf(text, dimension).join(" or ") || `a number with ${dimension.units}`;
  throw new RangeError(`${JSON.stringify(value)} ${problem}; write ${advice}`);
}

const MOST_REMEMBERED = 1000;
/** The links of a large network repeat a few texts. */
const REMEMBERED = new Map<Dimension, Map<string, number>>();

/** Reads "1.5ms" as a whole number of base units, in decimal arithmetic so that no digit is lost. */
export function parseQuantity(text: string, dimension: Dimension): number {
  let known = REMEMBERED.get(dimension);
  if (known === undefined || known.size === MOST_REMEMBERED) {
    known = new Map();
    REMEMBERED.set(dimension, known);
  }
  if (!known.has(text)) known.set(text, readQuantity(text, dimension));
  return known.get(text) as number;
}

function readQuantity(text: string, dimension: Dimension): number {
  const match = typeof text === "string" ? QUANTITY.exec(text) : null;
  if (match === null) refuse(text, dimension);
  const [, sign, whole = "", fraction = "", exponent = "0", unit = ""] = match;
  // Zero is the same in every unit.
  const factor = unit === "" && Number(text) === 0 ? 1 : dimension.factorOf(unit);
  if (factor === undefined) refuse(text, dimension);
  // Small whole numbers, which most are, need no `bigint`.
  const plain = sign === "" && fraction === "" && exponent === "0" ? Number(whole) * factor : Number.NaN;
  if (plain <= Number.MAX_SAFE_INTEGER) return plain;
  const digits = BigInt(whole + fraction) * BigInt(factor);
  if (sign === "-" && digits > 0n)
    throw new RangeError(`"${text}" is negative, which ${dimension.name} cannot be`);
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
