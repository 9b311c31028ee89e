const PREFIX = /^(?:([kmgt])(i?))?(.*)$/i;

/** A unit of data, taken apart. */
export interface PrefixedUnit {
  /** The prefix as it is usually written, such as `k` or `Mi`; empty if there is none. */
  readonly prefix: string;
  readonly factor: number;
  readonly rest: string;
}

/** Splits off k, M, G or T, or their binary forms, in either case: nobody means millibits. */
export function splitPrefix(unit: string): PrefixedUnit {
  const [, letter = "", binary = "", rest = ""] = PREFIX.exec(unit) ?? [];
  const upper = letter.toUpperCase();
  return {
    prefix: binary ? `${upper}i` : upper.replace("K", "k"),
    factor: (binary ? 1024 : 1000) ** (letter ? "KMGT".indexOf(upper) + 1 : 0),
    rest,
  };
}

/** A unit such as `MB`, `KiB` or `bytes`, in bytes. A small b is bits, and so no size. */
export function bytesIn(unit: string): number | undefined {
  const { factor, rest } = splitPrefix(unit);
  return rest === "B" || /^bytes?$/i.test(rest) ? factor : undefined;
}

/** The ways to write a size that has a prefix and no clear unit, such as `64k` or `10mb`. */
export function sizeReadings(number: string, unit: string): string[] {
  const { prefix, rest } = splitPrefix(unit);
  if (rest === "") return [`${number}${prefix}B`];
  return rest === "b" ? [`${number}${prefix}B if you mean bytes, since a small b is bits`] : [];
}
