import { join } from "node:path";
import type { Warning } from "@packetloom/core";
import { writeFileWhole } from "@packetloom/core/node";
import { csvLine, FLOW_COLUMNS, flowCells, transfersToCsvPieces } from "@packetloom/flow-monitor";
import { fileOfRun } from "./folder.js";
import type { Plan } from "./plan.js";
import { loadRun, type SavedRun } from "./run-file.js";
import { Summary, type SummaryRow } from "./summary.js";
import type { SweepRun } from "./types.js";
import { RunWarnings, warningsOfMeans } from "./warnings.js";

/** What a sweep's runs say together. */
export interface Gathered {
  readonly rows: readonly SummaryRow[];
  readonly warnings: readonly Warning[];
}

/** The lines of runs.csv. Reads one run at a time, and shows each to `onRun` on the way. */
function* runLines(
  folder: string,
  plan: Plan,
  onRun: (run: SweepRun, saved: SavedRun | undefined) => void,
): Generator<string> {
  let hasHeader = false;
  for (const each of plan.runs) {
    const file = fileOfRun(each);
    const saved = loadRun(join(folder, file));
    onRun(each, saved);
    if (saved === undefined) continue;
    if (!hasHeader)
      yield csvLine([
        ...plan.parameterNames,
        "run",
        ...("result" in saved ? FLOW_COLUMNS : ["metric", "value"]),
        "file",
      ]);
    hasHeader = true;
    const rows = "result" in saved ? saved.result.flows.map(flowCells) : Object.entries(saved.metrics);
    yield rows
      .map((cells) => csvLine([...Object.values(each.parameters), each.run, ...cells, file]))
      .join("");
  }
  if (!hasHeader) yield csvLine([...plan.parameterNames, "run"]);
}

/** The text of transfers.csv, for runs that have workloads. */
function* transferPieces(folder: string, runs: readonly SweepRun[]): Generator<string> {
  let hasHeader = false;
  for (const each of runs) {
    const saved = loadRun(join(folder, fileOfRun(each)));
    if (saved === undefined || !("result" in saved)) continue;
    let isFirst = true;
    for (const piece of transfersToCsvPieces(saved.result, { ...each.parameters, run: each.run })) {
      yield isFirst && hasHeader ? piece.slice(piece.indexOf("\n") + 1) : piece;
      isFirst = false;
    }
    hasHeader = true;
  }
}

function* summaryLines({ parameterNames }: Plan, rows: readonly SummaryRow[]): Generator<string> {
  yield csvLine([...parameterNames, "flow", "metric", "runs", "mean", "ci95Low", "ci95High", "totalRuns"]);
  for (const { parameters, flow, metric, runs, estimate, totalRuns } of rows)
    yield csvLine([
      ...Object.values(parameters),
      flow,
      metric,
      runs,
      estimate?.mean,
      estimate?.low,
      estimate?.high,
      totalRuns,
    ]);
}

/** Writes runs.csv, summary.csv and any transfers.csv from the runs in the folder, in the plan's order. */
export function gather(folder: string, plan: Plan): Gathered {
  const summary = new Summary();
  const ofRuns = new RunWarnings();
  const withWorkloads: SweepRun[] = [];
  const lines = runLines(folder, plan, (run, saved) => {
    summary.add(run.parameters, saved);
    if (saved && "result" in saved) ofRuns.add(run, saved.result.warnings ?? []);
    if (saved && "result" in saved && saved.result.workloads) withWorkloads.push(run);
  });
  writeFileWhole(join(folder, "runs.csv"), lines);
  if (withWorkloads.length > 0)
    writeFileWhole(join(folder, "transfers.csv"), transferPieces(folder, withWorkloads));
  const rows = summary.rows();
  writeFileWhole(join(folder, "summary.csv"), summaryLines(plan, rows));
  return { rows, warnings: [...warningsOfMeans(rows), ...ofRuns.warnings] };
}
