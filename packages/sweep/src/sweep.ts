import { availableParallelism } from "node:os";
import { join } from "node:path";
import { OptionSet } from "@packetloom/core";
import { writeFileWhole } from "@packetloom/core/node";
import { fileOfRun, openFolder } from "./folder.js";
import { pageOf } from "./page.js";
import { makePlan } from "./plan.js";
import { keepIfSound } from "./run-file.js";
import type { Work } from "./runner.js";
import { runOnSlurm } from "./slurm/job.js";
import { resolveSlurmOptions } from "./slurm/options.js";
import { runOnThreads } from "./threads.js";
import { SweepError, type SweepOptions, type SweepResult, type SweepRun } from "./types.js";

const SLURM_TASK = new URL("../dist/main.js", import.meta.url);

const OPTIONS = new OptionSet<SweepOptions>("sweep", {
  scenario: "other",
  pluginFolder: "other",
  program: "other",
  vary: "other",
  runs: "other",
  out: "other",
  workers: "other",
  slurm: "other",
  name: "other",
  signal: "other",
  onWarning: "other",
  onProgress: "other",
});

/**
 * Runs every combination of values, several times each, and writes `runs.csv`, `summary.csv` and `report.html`.
 * A run that fails is listed in the result, and does not stop the others. Throws a {@link SweepError} before
 * any run if the options or the folder do not fit.
 */
export async function sweep(options: SweepOptions): Promise<SweepResult> {
  OPTIONS.check(options);
  const { workers = availableParallelism(), slurm, signal, onProgress, name = "Sweep" } = options;
  if (!Number.isInteger(workers) || workers < 1)
    throw new SweepError(`workers must be a whole number of at least 1, not ${workers}`);
  const slurmSettings = slurm && resolveSlurmOptions(slurm);
  const plan = await makePlan(options);
  const folder = openFolder(options.out, plan);
  for (const warning of plan.foreseen) options.onWarning?.(warning);
  const runs = plan.runs.filter((run) => !keepIfSound(join(folder, fileOfRun(run))));
  const reused = plan.runs.length - runs.length;
  const progress = { done: reused, reused, total: plan.runs.length };
  const messages = new Map<SweepRun, string>();
  const work: Work = {
    subject: plan.subject,
    folder,
    runs,
    signal,
    onEnd(run, failure): void {
      if (failure !== undefined) messages.set(run, failure);
      progress.done++;
      onProgress?.({ ...progress });
    },
  };
  onProgress?.({ ...progress });
  if (runs.length > 0)
    await (slurmSettings ? runOnSlurm(work, slurmSettings, SLURM_TASK) : runOnThreads(work, workers));
  const failures = runs
    .filter((run) => messages.has(run))
    .map((run) => ({ ...run, message: messages.get(run) as string }));
  // Loaded only now, since its statistics library would slow the start of every program.
  const { gather } = await import("./gather.js");
  const { rows, warnings } = gather(folder, plan);
  const means = rows.flatMap(({ parameters, flow, metric, runs, totalRuns, estimate }) =>
    estimate ? { parameters, flow, metric, runs, totalRuns, ...estimate } : [],
  );
  const result = { ...progress, failures, means, warnings };
  writeFileWhole(join(folder, "report.html"), pageOf(name, plan, result, rows));
  return result;
}
