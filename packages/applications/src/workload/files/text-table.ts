import { encodingOf } from "@packetloom/core";
import { type DSV, dsvFormat } from "d3-dsv";

/** The cells of one line, trimmed. Empty ones at its end are left off. */
export interface Row {
  /** Counts from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** A comment may be a header, as NumPy and gnuplot have it. */
  readonly isComment: boolean;
}

/** In order of precedence: a file with semicolons or tabs may have commas in its numbers. */
const SEPARATORS = ["\t", ";", "|", ","];
const COMMENT = /^[\s"]*(#+|\/\/|sep=.\s*$)/;
/** A comma that cannot be a mark for thousands, as in 0,5 and unlike in 1,500. */
const DECIMAL_COMMA = /^(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d{3})(?![\d,.])/;
const LINES_SAMPLED = 20;
const LONGEST_QUOTE = 40;

export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** Whether a cell begins as a number does, which no heading would. */
export function isNumeric(cell: string | undefined): boolean {
  return /^[+-]?[.,]?\d/.test(cell ?? "");
}

/** A heading's words in small letters, as `start` and `ms` for `Start (ms)`, `start_ms` or `startMs`. */
export function wordsOf(heading: string): string[] {
  const spaced = heading.replace(/([a-z]{3})([A-Z])/g, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\d%]+/gu) ?? [];
}

function* linesOf(text: string): Generator<[line: number, text: string]> {
  let line = 0;
  for (const [, whole = ""] of text.matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g)) {
    line++;
    if (/[^\s,;|"]/.test(whole)) yield [line, whole];
  }
}

/** A table in a text file, as people save it: in UTF-8 or UTF-16, with any line ends, comments, and any usual separator. */
export class TextTable {
  readonly #name: string;
  readonly #text: string;
  /** Undefined where spaces separate the cells. */
  readonly #format: DSV | undefined;
  #hasDecimalCommas: boolean | undefined;

  /** @param name What messages call the file. */
  constructor(content: string | Uint8Array, name: string, mostBytes: number) {
    this.#name = name;
    if (content.length > mostBytes)
      throw new RangeError(`${name} is larger than the limit of ${mostBytes / 2 ** 20} MiB`);
    const text = typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content);
    this.#text = text.replace(/^\ufeff+/, "").replace(/\cZ\s*$/, "");
    if (text.includes("\0")) throw this.error(1, "this is not text; save the file as CSV, in UTF-8");
    const separator = this.#findSeparator();
    this.#format = separator === undefined ? undefined : dsvFormat(separator);
  }

  /** Its lines, without the empty ones. A comment may also end a line. */
  *rows(): Generator<Row> {
    for (const [line, whole] of linesOf(this.#text)) {
      const body = whole.replace(COMMENT, "");
      const text = body.includes('"') ? body : body.replace(/\s#.*/, "");
      const cells = this.#split(text).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
      while (cells.at(-1) === "") cells.pop();
      yield { line, cells, isComment: body !== whole };
    }
  }

  error(line: number, cause: string): RangeError {
    return new RangeError(`${this.#name}:${line}: ${cause}`);
  }

  /** Reads a number from a cell, and has any error of `parse` name the line and what the cell is. */
  read(line: number, what: string, cell: string | undefined, parse: (text: string) => number): number {
    if (!cell) throw this.error(line, `the ${what} is missing`);
    try {
      const text = cell.length > 100 ? `${cell.slice(0, LONGEST_QUOTE)}…` : cell;
      return parse(/^\d+,[^,.]*$/.test(text) && this.#showsDecimalCommas() ? text.replace(",", ".") : text);
    } catch (error) {
      throw this.error(line, `the ${what} ${(error as Error).message}`);
    }
  }

  #showsDecimalCommas(): boolean {
    for (const { cells, isComment } of this.#hasDecimalCommas === undefined ? this.rows() : []) {
      this.#hasDecimalCommas = !isComment && cells.some((cell) => DECIMAL_COMMA.test(cell));
      if (this.#hasDecimalCommas) break;
    }
    return this.#hasDecimalCommas === true;
  }

  #split(text: string): string[] {
    // A unit may stand apart from its number.
    if (this.#format === undefined)
      return text.match(/"[^"]*"|[\d.,]+\s(?:%|[kKMGT]i?B|[numµ]s)(?!\S)|\S+(?:\s[([]\S*)?/g) ?? [];
    return this.#format.parseRows(text)[0] ?? [];
  }

  /** The first separator that most of the first lines with numbers have. */
  #findSeparator(): string | undefined {
    const sample: string[] = [];
    for (const [, text] of linesOf(this.#text)) {
      if (COMMENT.test(text) || !/\d/.test(text)) continue;
      if (sample.push(text.replace(/"[^"]*"|\s#.*/g, "_").trim()) === LINES_SAMPLED) break;
    }
    const isUsual = (has: (text: string) => boolean): boolean =>
      2 * sample.filter(has).length > sample.length;
    const separator = SEPARATORS.find((mark) => isUsual((text) => text.includes(mark)));
    // In "1000 0,5" it is the space that separates, and tabs that line columns up count as spaces.
    if (separator === "," && isUsual((text) => /\d +\d/.test(text) && text.split(",").length === 2))
      return undefined;
    if (separator === "\t" && sample.some((text) => !text.includes("\t") && /\d +\d/.test(text)))
      return undefined;
    return separator === "\t" && isUsual((text) => text.includes("\t\t")) ? undefined : separator;
  }
}
