export function count(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A share that is neither none nor all never shows as 0% or 100%. */
export function percent(ratio: number): string {
  if (ratio > 0 && ratio < 0.0001) return "<0.01%";
  if (ratio > 0.9999 && ratio < 1) return ">99.99%";
  return `${Number((100 * ratio).toFixed(2))}%`;
}

export function shown<T>(value: T | null | undefined, format: (value: T) => string): string {
  return value === null || value === undefined ? "-" : format(value);
}

/** A name may hold control characters, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\ufffd");
}

/** Lines up cells under a header. `alignment` has an `l` or an `r` for each column. */
export function layOut(
  alignment: string,
  header: readonly string[],
  body: readonly (readonly string[])[],
): string {
  const rows = [header, ...body].map((row) => row.map(printable));
  const widths = header.map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    alignment[column] === "r" ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
