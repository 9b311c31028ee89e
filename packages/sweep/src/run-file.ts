import { existsSync, readFileSync, renameSync } from "node:fs";
import { writeFileWhole } from "@packetloom/core/node";
import {
  type FlowMonitorResult,
  parseResult,
  resultToJsonPieces,
  type SavedResult,
} from "@packetloom/flow-monitor";
import type { RunOutput } from "./types.js";

const METRICS_HEAD = '{"format":"packetloom-metrics","formatVersion":1,"metrics":';

export type Metrics = Readonly<Record<string, number | null>>;

/** What a finished run left. */
export type SavedRun = { readonly result: SavedResult } | { readonly metrics: Metrics };

function isResult(output: RunOutput): output is FlowMonitorResult {
  return Array.isArray(output?.flows);
}

export function saveRun(path: string, output: RunOutput): void {
  if (isResult(output)) writeFileWhole(path, resultToJsonPieces(output));
  else if (
    typeof output === "object" &&
    output !== null &&
    Object.values(output).every((value) => value === null || typeof value === "number")
  )
    writeFileWhole(path, `${METRICS_HEAD}${JSON.stringify(output)}}\n`);
  else throw new TypeError("the program must return a monitor's result, or an object of numbers");
}

/** Undefined if the file is missing or damaged, and the run must be done again. */
export function loadRun(path: string): SavedRun | undefined {
  try {
    const content = readFileSync(path);
    return content.toString("utf8", 0, METRICS_HEAD.length) === METRICS_HEAD
      ? { metrics: JSON.parse(String(content)).metrics }
      : { result: parseResult(content).result };
  } catch {
    return undefined;
  }
}

/** Whether a run is there. A file that cannot be read is set aside, and not written over. */
export function keepIfWhole(path: string): boolean {
  if (!existsSync(path)) return false;
  if (loadRun(path) !== undefined) return true;
  renameSync(path, `${path}.damaged`);
  return false;
}
