import { execFile } from "node:child_process";
import { promisify } from "node:util";

const MOST_OUTPUT_BYTES = 2 ** 26;

async function call(command: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { maxBuffer: MOST_OUTPUT_BYTES })).stdout;
  } catch (cause) {
    const { code, stderr, message } = cause as NodeJS.ErrnoException & { stderr?: string };
    throw new Error(
      code === "ENOENT"
        ? `Slurm's ${command} is not on the PATH`
        : `${command} failed: ${stderr?.trim() || message}`,
      { cause },
    );
  }
}

/** How many tasks one job array may have on this cluster. */
export async function arrayLimit(): Promise<number> {
  const config = await call("scontrol", "show", "config");
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].map((setting) =>
    Number(setting.exec(config)?.[1] ?? Number.POSITIVE_INFINITY),
  );
  const limit = Math.min(...limits);
  if (limit === 0) throw new Error("this cluster has job arrays switched off: its MaxArraySize is 0");
  return limit;
}

/** Returns the job's id. */
export async function submit(args: readonly string[]): Promise<string> {
  const answer = await call("sbatch", "--parsable", ...args);
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (id === undefined) throw new Error(`sbatch submitted no job: ${answer.trim()}`);
  return id;
}

/** Whether any task of a job waits or runs. */
export async function isQueued(id: string): Promise<boolean> {
  try {
    return (await call("squeue", "--noheader", `--jobs=${id}`, "--format=%i")).trim() !== "";
  } catch (error) {
    // Slurm forgets a job soon after its end.
    if (/invalid job id/i.test((error as Error).message)) return false;
    throw error;
  }
}

export async function cancel(id: string): Promise<void> {
  await call("scancel", id);
}
