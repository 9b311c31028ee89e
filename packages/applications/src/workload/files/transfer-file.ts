import { parseTime, type Time } from "@packetloom/core";
import type { PlannedTransfer } from "../workload.js";
import { byteUnitOf, parseSize } from "./byte-cells.js";
import { isNumeric, quote, type Row, TextTable, wordsOf } from "./text-table.js";

/** How a file of transfers is read. */
export interface TransferFileOptions {
  /** What messages call the file. */
  readonly name?: string | undefined;
  /** The unit of starts that are bare numbers, unless their column's heading has one, as `start_ms` does. */
  readonly timeUnit?: "s" | "ms" | "us" | "ns" | undefined;
  /** Says why a name cannot be an end of a transfer, if it cannot, so that the error can give the line. */
  readonly checkNode?: ((name: string) => string | undefined) | undefined;
}

const MOST_TRANSFERS = 2_000_000;

/** The words that a column's heading may have, the likeliest first. The order of the columns is that of a file with no header. */
const HEADINGS = {
  start: ["start", "arrival", "begin", "time", "timestamp", "t"],
  from: ["from", "src", "source", "sender"],
  to: ["to", "dst", "dest", "destination", "receiver", "target"],
  bytes: ["bytes", "size", "length"],
} as const;
const LAYOUT = "each line holds start, from, to and bytes";

const TIME_UNITS: Readonly<Record<string, RegExp>> = {
  s: /^(s|secs?|seconds?)$/,
  ms: /^(ms|msecs?|millis(econds?)?)$/,
  us: /^([uµμ]s|usecs?|micros(econds?)?)$/,
  ns: /^(ns|nsecs?|nanos(econds?)?)$/,
  min: /^(min|minutes?)$/,
};

interface Layout {
  /** Of start, from, to and bytes. */
  readonly columns: readonly number[];
  readonly width: number;
  readonly timeUnit: string | undefined;
  readonly byteUnit: string;
}

function columnFor(headings: readonly string[][], words: readonly string[]): number {
  for (const word of words) {
    // "src" comes before "src_port".
    const fitting = headings.filter((own) => own.includes(word)).sort((a, b) => a.length - b.length);
    if (fitting[0]) return headings.indexOf(fitting[0]);
  }
  return -1;
}

/** Where a header has start, from, to and bytes; -1 for one that it lacks. */
function columnsIn({ cells }: Row): number[] {
  return Object.values(HEADINGS).map((words) => columnFor(cells.map(wordsOf), words));
}

function layoutOf(table: TextTable, header: Row | undefined, given: string | undefined): Layout {
  if (header === undefined) return { columns: [0, 1, 2, 3], width: 4, timeUnit: given, byteUnit: "" };
  const columns = columnsIn(header);
  const lacking = Object.keys(HEADINGS)[columns.indexOf(-1)];
  if (lacking)
    throw table.error(
      header.line,
      `no column is headed ${lacking}; the header needs start, from, to and bytes`,
    );
  const [start, , , bytes] = columns as [number, number, number, number];
  const [own] =
    Object.entries(TIME_UNITS).find(([, unit]) =>
      wordsOf(header.cells[start] as string).some((word) => unit.test(word)),
    ) ?? [];
  if (own && given && own !== given)
    throw table.error(
      header.line,
      `the starts are headed as ${own}, but timeUnit is ${given}; leave timeUnit out`,
    );
  return {
    columns,
    width: header.cells.length,
    timeUnit: own ?? given,
    byteUnit: byteUnitOf(table, header, bytes),
  };
}

function parseStart(text: string, unit: string | undefined): number {
  const isBare = /^[+-]?[\d.,]+(e[+-]?\d+)?$/i.test(text);
  if (isBare && unit === undefined && Number(text) > 0)
    throw new RangeError(
      `${quote(text)} has no unit; give timeUnit as s, ms, us or ns, or head the column such as start_ms`,
    );
  return parseTime(isBare ? text + (unit ?? "") : text);
}

/** The transfers of a file, in its order. */
export function readTransfers(
  content: string | Uint8Array,
  { name = "transfers", timeUnit, checkNode }: TransferFileOptions,
  mostBytes: number,
): PlannedTransfer<string>[] {
  const table = new TextTable(content, name, mostBytes);
  // Each name is checked and kept once.
  const names = new Map<string, string>();
  const nodeIn = (line: number, what: string, cell = ""): string => {
    const known = names.get(cell);
    if (known !== undefined) return known;
    if (cell === "") throw table.error(line, `the ${what} is missing`);
    if (cell.includes("\ufffd"))
      throw table.error(line, `the ${what} is not valid UTF-8; save the file as that`);
    const fault = checkNode?.(cell);
    if (fault) throw table.error(line, fault);
    names.set(cell, cell);
    return cell;
  };
  const transfers: PlannedTransfer<string>[] = [];
  let header: Row | undefined;
  let layout: Layout | undefined;
  for (const row of table.rows()) {
    const { line, cells, isComment } = row;
    if (isComment || (layout === undefined && !cells.some(isNumeric))) {
      // A title may stand above the header, or in its place.
      if (layout === undefined && (isComment ? !columnsIn(row).includes(-1) : cells.length > 1)) header = row;
      continue;
    }
    layout ??= layoutOf(table, header, timeUnit);
    const { columns, width, timeUnit: unit, byteUnit } = layout;
    if (cells.length > width || (header === undefined && cells.length < width))
      throw table.error(
        line,
        `this line has ${cells.length} value${cells.length === 1 ? "" : "s"}${header ? `, and the header only ${width}` : `; ${LAYOUT}, unless a header names the columns`}`,
      );
    const [start, from, to, bytes] = columns.map((column) => cells[column]);
    const transfer = {
      start: table.read(line, "start", start, (text) => parseStart(text, unit)) as Time,
      from: nodeIn(line, "sender", from),
      to: nodeIn(line, "receiver", to),
      bytes: table.read(line, "size", bytes, (text) => parseSize(text, byteUnit)),
    };
    if (transfer.bytes === 0) throw table.error(line, "the size is 0; a transfer has 1 byte at least");
    if (from === to) throw table.error(line, `${quote(transfer.to)} is both the sender and the receiver`);
    if (transfers.push(transfer) > MOST_TRANSFERS)
      throw table.error(
        line,
        `there are more transfers than the limit of ${MOST_TRANSFERS.toLocaleString("en")}`,
      );
  }
  if (transfers.length === 0) throw table.error(header?.line ?? 1, `there are no transfers; ${LAYOUT}`);
  return transfers;
}
