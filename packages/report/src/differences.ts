import type { SavedResult } from "@packetloom/flow-monitor";
import type { TableData } from "./page-data.js";

const MOST_ROWS = 1000;
const LONGEST_TEXT = 200;
/** A stored scenario is not checked when it is read, so it may be nested without end. */
const DEEPEST = 32;

function isTree(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function textOf(value: unknown): string {
  const text = typeof value === "string" ? value : (JSON.stringify(value) ?? "not set");
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}

function* differences(
  a: unknown,
  b: unknown,
  path: string,
  depth: number,
): Generator<[string, string, string]> {
  if (isTree(a) && isTree(b) && Array.isArray(a) === Array.isArray(b)) {
    for (const key of depth < DEEPEST ? new Set([...Object.keys(a), ...Object.keys(b)]) : []) {
      const step = Array.isArray(a) ? `[${key}]` : `${path && "."}${key}`;
      yield* differences(a[key], b[key], path + step, depth + 1);
    }
  } else if (a !== b) yield [path, textOf(a), textOf(b)];
}

/** The keys in which two results' scenarios differ. Null if one of them holds none. */
export function differenceTable(a: SavedResult, b: SavedResult): TableData | null {
  if (!a.scenario || !b.scenario) return null;
  const rows: string[][] = [];
  for (const row of differences(a.scenario, b.scenario, "", 0)) {
    if (rows.push(row) < MOST_ROWS) continue;
    rows.push(["There may be more", "", ""]);
    break;
  }
  return { title: "What differs", columns: [{ title: "Key" }, { title: "A" }, { title: "B" }], rows };
}
