import { parseByteCount } from "@packetloom/core";
import { LARGEST_SIZE } from "../transfer-log.js";
import { quote, type Row, type TextTable, wordsOf } from "./text-table.js";

/** The unit that a heading such as `size (kB)` gives its bare numbers. */
export function byteUnitOf(table: TextTable, { line, cells }: Row, column: number): string {
  const heading = cells[column] ?? "";
  const words = wordsOf(heading);
  if (words.some((word) => /^(packets?|pkts?|segments?|[kmg]?bits?)$/.test(word)))
    throw table.error(line, `the column ${quote(heading)} is not in bytes; convert its sizes to bytes`);
  const unit = words
    .map((word) => /^([kmgt]i?)b(?:ytes?)?$|^([kmg])(?:ilo|ega|iga)bytes?$/.exec(word))
    .find(Boolean);
  return unit ? `${unit[1] ?? unit[2]}B` : "";
}

/** Reads a size such as `1500`, `1.5e3` or `10kB`. A bare number is in `unit`, or else in bytes. */
export function parseSize(text: string, unit: string): number {
  if (unit === "" && /^[1-9]\d{0,2}\.\d{3}$/.test(text))
    throw new RangeError(`${quote(text)} may have a mark for thousands; write whole bytes with none`);
  const bytes = parseByteCount(/[\d.]$/.test(text) ? text + unit : text);
  if (bytes > LARGEST_SIZE) throw new RangeError(`${quote(text)} is above the limit of 1,000 TB`);
  return bytes;
}
