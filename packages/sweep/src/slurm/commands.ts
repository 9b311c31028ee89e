import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";

/** These would have squeue and scancel pass over our job, or sbatch keep its id until the end. */
const MISLEADING_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

/** A job's number means something only on its own cluster. */
export interface Job {
  readonly id: string;
  readonly cluster: string | undefined;
}

async function call(command: string, ...args: string[]): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !MISLEADING_VARIABLES.test(name)),
  );
  // In a process group of its own, so that Ctrl-C cannot end sbatch between submitting a job and naming it.
  const child = spawn(command, args, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const [[status], stdout, stderr] = await Promise.all([
    once(child, "close"),
    text(child.stdout),
    text(child.stderr),
  ]).catch((cause: NodeJS.ErrnoException) => {
    throw new Error(
      cause.code === "ENOENT"
        ? `Slurm's ${command} is not on the PATH`
        : `${command} failed: ${cause.message}`,
      { cause },
    );
  });
  if (status !== 0) throw new Error(`${command} failed: ${stderr.trim() || `its exit status was ${status}`}`);
  return stdout;
}

function on(cluster: string | undefined): string[] {
  return cluster === undefined ? [] : [`--clusters=${cluster}`];
}

/** How many tasks one job array may have on each of `clusters`, or else on the local one. */
export async function arrayLimit(clusters: readonly string[]): Promise<number> {
  let limit = Number.POSITIVE_INFINITY;
  for (const cluster of clusters.length > 0 ? clusters : [undefined]) {
    const config = await call("scontrol", ...on(cluster), "show", "config");
    for (const setting of [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/])
      limit = Math.min(limit, Number(setting.exec(config)?.[1] ?? limit));
  }
  if (limit === 0) throw new Error("this cluster has job arrays switched off: its MaxArraySize is 0");
  return limit;
}

/** Reads a job as `sbatch --parsable` writes it: its id, and a semicolon and its cluster if that was chosen. */
export function parseJob(written: string): Job | undefined {
  const [, id, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(written) ?? [];
  return id === undefined ? undefined : { id, cluster };
}

export function formatJob({ id, cluster }: Job): string {
  return cluster === undefined ? id : `${id};${cluster}`;
}

export async function submit(args: readonly string[]): Promise<Job> {
  const answer = await call("sbatch", "--parsable", ...args);
  const job = parseJob(answer);
  if (job === undefined) throw new Error(`sbatch submitted no job: ${answer.trim()}`);
  return job;
}

async function tasksOf({ id, cluster }: Job, ...options: string[]): Promise<string[]> {
  try {
    // Without --all, squeue hides the jobs in hidden partitions. With --clusters, it may begin with the cluster's name.
    const lines = await call(
      "squeue",
      ...on(cluster),
      "--all",
      "--noheader",
      `--jobs=${id}`,
      "--format=%i %T",
      ...options,
    );
    return lines.split("\n").filter((line) => /^\s*\d/.test(line));
  } catch (error) {
    // Slurm forgets a job soon after its end.
    if (/invalid job id/i.test((error as Error).message)) return [];
    throw error;
  }
}

/** Whether any task of a job waits or runs. */
export async function isQueued(job: Job): Promise<boolean> {
  return (await tasksOf(job)).length > 0;
}

/** Whether Slurm still knows a job that has ended, and says that none of its tasks ran to its end. */
export async function wasCutShort(job: Job): Promise<boolean> {
  const tasks = await tasksOf(job, "--states=all").catch(() => []);
  return tasks.length > 0 && tasks.every((line) => /CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL/.test(line));
}

export async function cancel({ id, cluster }: Job): Promise<void> {
  await call("scancel", ...on(cluster), id);
}
