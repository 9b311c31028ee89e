import { basename, dirname, join } from "node:path";
import type { TimeLike } from "@packetloom/core";
import { openScenario } from "@packetloom/scenario/node";
import { describeFailure, type ParameterValue, SweepError, type SweepResult, sweep } from "@packetloom/sweep";
import { EXIT, say, UsageError, warn, warnOfAll } from "./exit.js";
import { watchForInterruption } from "./interruption.js";
import { ProgressLine } from "./progress.js";

/** The flags of `packetloom sweep`. */
export interface SweepFlags {
  readonly vary?: readonly string[];
  readonly runs: number;
  readonly out: string;
  readonly workers?: number;
  readonly slurm?: boolean;
  readonly sbatch?: readonly string[];
  readonly maxTasks?: number;
  readonly maxRunning?: number;
  readonly fileDelay?: TimeLike;
}

function parseValue(text: string): ParameterValue {
  if (text === "true" || text === "false") return text === "true";
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
}

function parseVary(texts: readonly string[]): Record<string, ParameterValue[]> {
  const vary = new Map<string, ParameterValue[]>();
  for (const text of texts) {
    const [, path = "", list = ""] = /^\s*([^=]*?)\s*=(.*)$/s.exec(text) ?? [];
    const values = list.split(",").map((value) => value.trim());
    if (path === "" || values.includes(""))
      throw new UsageError(`--vary ${text}: write PATH=VALUE,VALUE, such as links[0].rate=1Mbps,5Mbps`);
    if (vary.has(path)) throw new UsageError(`--vary: ${path} is given twice; list all its values at once`);
    vary.set(path, values.map(parseValue));
  }
  return Object.fromEntries(vary);
}

/** @param told The codes of the warnings that were given before the runs. */
function conclude(
  { done, reused, total, failures, warnings, means }: SweepResult,
  out: string,
  told: ReadonlySet<string>,
): number {
  for (const { code, message } of warnings) if (!told.has(code)) warn(message);
  warnOfAll(failures, describeFailure);
  const finished = done - failures.length;
  const hasTransfers = means.some(({ metric }) => metric === "transfers");
  const names = ["runs.csv", ...(hasTransfers ? ["transfers.csv"] : []), "summary.csv", "report.html"];
  const files = names.map((name) => join(out, name));
  process.stdout.write(
    `${finished} of ${total} runs finished, ${reused} of them earlier. See ${files.join(", ")}\n`,
  );
  if (finished === total) return EXIT.done;
  say(
    `packetloom: ${done < total ? "interrupted" : `${failures.length} failed`}; the same command does the missing runs`,
  );
  return EXIT.failed;
}

/** Sweeps a scenario file. Returns the exit status. */
export async function sweepCommand(
  file: string,
  { vary = [], slurm, sbatch, maxTasks, maxRunning, fileDelay, ...flags }: SweepFlags,
): Promise<number> {
  const forSlurm = { sbatch, "max-tasks": maxTasks, "max-running": maxRunning, "file-delay": fileDelay };
  for (const [name, value] of Object.entries(forSlurm))
    if (value !== undefined && !slurm) throw new UsageError(`--${name} needs --slurm`);
  const told = new Set<string>();
  const progress = new ProgressLine();
  try {
    const result = await sweep({
      ...flags,
      scenario: (await openScenario(file)).data,
      pluginFolder: dirname(file),
      vary: parseVary(vary),
      name: `Sweep of ${basename(file)}`,
      slurm: slurm ? { sbatchOptions: sbatch, maxTasks, maxRunning, fileDelay } : undefined,
      // A lost connection to the cluster is no reason to cancel its job.
      signal: watchForInterruption(slurm ? ["SIGINT", "SIGTERM"] : undefined),
      onWarning: ({ code, message }) => {
        told.add(code);
        warn(message);
      },
      onProgress: ({ done, reused, total }) =>
        progress.update((done - reused) / (total - reused || 1), `${done} of ${total} runs`),
    }).finally(() => progress.clear());
    return conclude(result, flags.out, told);
  } catch (error) {
    throw error instanceof SweepError ? new UsageError(error.message) : error;
  }
}
