import { join } from "node:path";
import { writeFileWhole } from "@packetloom/core/node";
import { csvLine, FLOW_COLUMNS, flowCells } from "@packetloom/flow-monitor";
import { estimate } from "./estimate.js";
import { fileOfRun } from "./folder.js";
import { metricsOf } from "./metrics.js";
import type { Plan } from "./plan.js";
import { loadRun, type SavedRun } from "./run-file.js";
import type { SweepMean, SweepParameters } from "./types.js";

/** The values of each metric, by combination and flow. */
type Samples = Map<SweepParameters, Map<string, Map<string, number[]>>>;

function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

function addSamples(samples: Samples, parameters: SweepParameters, saved: SavedRun): void {
  for (const [flow, metrics] of metricsOf(saved)) {
    const byMetric = entry(
      entry(samples, parameters, () => new Map()),
      flow,
      () => new Map<string, number[]>(),
    );
    for (const [metric, value] of Object.entries(metrics))
      if (value !== null) entry(byMetric, metric, (): number[] => []).push(value);
  }
}

/** The lines of runs.csv. Reads one run at a time, and notes its metrics on the way. */
function* runLines(folder: string, plan: Plan, samples: Samples): Generator<string> {
  let hasHeader = false;
  for (const each of plan.runs) {
    const file = fileOfRun(each);
    const saved = loadRun(join(folder, file));
    if (saved === undefined) continue;
    addSamples(samples, each.parameters, saved);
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

/** Writes runs.csv and summary.csv from the runs in the folder, in the plan's order, and returns the means. */
export function gather(folder: string, plan: Plan): SweepMean[] {
  const samples: Samples = new Map();
  writeFileWhole(join(folder, "runs.csv"), runLines(folder, plan, samples));
  const means: SweepMean[] = [];
  for (const [parameters, flows] of samples) {
    for (const [flow, metrics] of flows) {
      for (const [metric, values] of metrics) {
        const found = estimate(values);
        if (found) means.push({ parameters, flow, metric, runs: values.length, ...found });
      }
    }
  }
  const rows = means.map(({ parameters, flow, metric, runs, mean, low, high }) => [
    ...Object.values(parameters),
    flow,
    metric,
    runs,
    mean,
    low,
    high,
  ]);
  const header = [...plan.parameterNames, "flow", "metric", "runs", "mean", "ci95Low", "ci95High"];
  writeFileWhole(join(folder, "summary.csv"), [header, ...rows].map(csvLine).join(""));
  return means;
}
