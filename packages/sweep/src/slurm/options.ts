import { OptionSet, toTime } from "@packetloom/core";
import { SweepError, type SweepOptions } from "../types.js";

type SlurmOptions = NonNullable<SweepOptions["slurm"]>;

/** {@link SlurmOptions}, checked. */
export interface SlurmSettings {
  readonly sbatchOptions: readonly string[];
  readonly maxTasks: number;
  readonly maxRunning: number | undefined;
  readonly fileDelayMs: number;
  /** The clusters that the job may go to; empty for the local one, or if they are not named. */
  readonly clusters: readonly string[];
  /** Whether the user says where the logs go. */
  readonly hasOwnLog: boolean;
}

const OPTIONS = new OptionSet<SlurmOptions>("slurm", {
  sbatchOptions: "other",
  maxTasks: "other",
  maxRunning: "other",
  fileDelay: "end",
});

/** sbatch takes `-M a`, `-Ma`, `--clusters=a` and `--cluster a`, and else reads the environment. */
function clustersOf(options: readonly string[]): string[] {
  const { SBATCH_CLUSTERS, SLURM_CLUSTERS } = process.env;
  let named = SBATCH_CLUSTERS || SLURM_CLUSTERS || "";
  for (const [at, option] of options.entries()) {
    const value = /^(?:-M|--clusters?(?:=|$))(.*)/.exec(option)?.[1];
    if (value !== undefined) named = value.trim() || (options[at + 1] ?? "");
  }
  return named.split(",").filter((name) => name !== "" && name !== "all");
}

export function resolveSlurmOptions(options: SlurmOptions): SlurmSettings {
  if (typeof options === "object") OPTIONS.check(options);
  const { sbatchOptions = [], maxTasks, maxRunning, fileDelay = "60s" } = options;
  const own = sbatchOptions.find((option) => /^(-a|--array|--wrap)/.test(option));
  if (own)
    throw new SweepError(
      `the sweep makes the job array itself, so it cannot pass on ${own}; --max-tasks and --max-running set its size`,
    );
  for (const [name, value] of Object.entries({ maxTasks, maxRunning }))
    if (value !== undefined && !(Number.isInteger(value) && value >= 1))
      throw new SweepError(`${name} must be a whole number of at least 1, not ${value}`);
  return {
    // The sweep waits by itself, and needs the job's id meanwhile in order to cancel it.
    sbatchOptions: sbatchOptions.filter((option) => option !== "-W" && option !== "--wait"),
    maxTasks: maxTasks ?? Number.POSITIVE_INFINITY,
    maxRunning,
    fileDelayMs: toTime(fileDelay) / 1e6,
    clusters: clustersOf(sbatchOptions),
    hasOwnLog: sbatchOptions.some((option) => /^(-o|--output)/.test(option)),
  };
}
