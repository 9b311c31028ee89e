import { byteUnitOf, parseSize } from "./byte-cells.js";
import { isNumeric, quote, type Row, TextTable, wordsOf } from "./text-table.js";

interface Point {
  readonly line: number;
  readonly bytes: number;
  /** A percent or a fraction, as it was written. */
  readonly share: number;
  readonly hasPercentSign: boolean;
}

const LAYOUT = "each line holds a size, and then the cumulative percent or fraction";
/** Shares that were added up in a spreadsheet may end this far from the whole. */
const ROUNDING = 1e-4;

function parseShare(text: string): number {
  const digits = text.replace(/\s*%$/, "");
  if (!/^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits))
    throw new RangeError(`${quote(text)} is not a percent or a fraction, such as 15 or 0.15`);
  return Number(digits);
}

function namesShares(heading = ""): boolean {
  return wordsOf(heading).some((word) => /^(cdf|cum|percent|pct|prob|frac|share|%)/.test(word));
}

function pointsIn(table: TextTable): Point[] {
  const points: Point[] = [];
  let [sizeColumn, unit] = [0, ""];
  let header: Row | undefined;
  for (const row of table.rows()) {
    const { line, cells, isComment } = row;
    if (isComment || (points.length === 0 && !cells.some(isNumeric))) {
      if (cells.length === 2 && (!isComment || cells.some(namesShares))) header = row;
      continue;
    }
    if (points.length === 0 && header) {
      sizeColumn = Number(namesShares(header.cells[0]) && !namesShares(header.cells[1]));
      unit = byteUnitOf(table, header, sizeColumn);
    }
    if (cells.length !== 2)
      throw table.error(
        line,
        `this line has ${cells.length} value${cells.length === 1 ? "" : "s"}; ${LAYOUT}`,
      );
    const share = cells[1 - sizeColumn];
    points.push({
      line,
      bytes: table.read(line, "size", cells[sizeColumn], (text) => parseSize(text, unit)),
      share: table.read(line, "share", share, parseShare),
      hasPercentSign: share?.endsWith("%") === true,
    });
  }
  return points;
}

/** The points of a file of sizes, in order and with shares from 0 to 1. */
export function readSizes(content: string | Uint8Array, name: string, mostBytes: number): [number, number][] {
  const table = new TextTable(content, name, mostBytes);
  const points = pointsIn(table).sort((a, b) => a.bytes - b.bytes || a.share - b.share);
  const last = points.at(-1);
  if (last === undefined) throw table.error(1, `there are no sizes; ${LAYOUT}`);
  const signed = points.find(({ hasPercentSign }) => hasPercentSign);
  const bare = points.find(({ hasPercentSign, share }) => !hasPercentSign && share > 0);
  if (signed && bare)
    throw table.error(
      bare.line,
      `the share ${bare.share} lacks the % that line ${signed.line} has; write all alike`,
    );
  for (const [at, { line, share, bytes }] of points.entries()) {
    const before = points[at - 1];
    if (before && share < before.share)
      throw table.error(
        line,
        `the share ${share} at ${bytes} bytes is below the ${before.share} at ${before.bytes} bytes on line ${before.line}; shares are cumulative, and so never fall`,
      );
  }
  if (!(signed ? [100] : [1, 100]).some((whole) => Math.abs(last.share / whole - 1) <= ROUNDING))
    throw table.error(
      last.line,
      `the largest size has the share ${last.share}, which must be 100 for percents or 1 for fractions; ${LAYOUT}`,
    );
  if (last.bytes === 0) throw table.error(last.line, "the largest size must be above 0");
  return points.map(({ bytes, share }) => [bytes, share / last.share]);
}
