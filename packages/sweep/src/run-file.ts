import { existsSync, readFileSync, renameSync } from "node:fs";
import { writeFileWhole } from "@packetloom/core/node";
import {
  type FlowMonitorResult,
  parseResult,
  resultToJsonPieces,
  type SavedResult,
} from "@packetloom/flow-monitor";
import type { Scenario } from "@packetloom/scenario";
import type { RunOutput } from "./types.js";

const METRICS_HEAD = '{"format":"packetloom-metrics","formatVersion":1,"metrics":';

/** The dynamic ports are handed out from 49,153 on, and this one last. */
const LAST_PORT_TAKEN = 49152;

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

/**
 * Results with no list of warnings are from the first release. That did not count what a sender without a route
 * lost, and opened no more connections to one peer than there are ports.
 */
function mayBeMiscounted(saved: SavedRun): boolean {
  if (!("result" in saved) || saved.result.warnings !== undefined) return false;
  const { links, flows } = (saved.result.scenario ?? {}) as Partial<Scenario>;
  const hasOutage = Array.isArray(links) && links.some(({ down }) => down?.length > 0);
  const hasSeries = Array.isArray(flows) && flows.some((flow) => flow.type === "tcp" && flow.interval);
  return hasOutage || (hasSeries && saved.result.flows.some(({ key }) => key.sourcePort === LAST_PORT_TAKEN));
}

/** Whether a run is there, and sound. A file that is not is set aside, and not written over. */
export function keepIfSound(path: string): boolean {
  if (!existsSync(path)) return false;
  const saved = loadRun(path);
  if (saved !== undefined && !mayBeMiscounted(saved)) return true;
  renameSync(path, `${path}.${saved ? "outdated" : "damaged"}`);
  return false;
}
