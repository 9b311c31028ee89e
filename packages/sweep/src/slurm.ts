import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { makeFolder, writeFileWhole } from "@packetloom/core/node";
import { fileOfRun } from "./folder.js";
import type { Work } from "./runner.js";
import { arrayLimit, cancel, isQueued, submit } from "./slurm-commands.js";
import { failureFileOf, type JobPlan } from "./slurm-files.js";
import { SweepError, type SweepRun } from "./types.js";

/** A cluster's controller is shared, so a long job is asked about ever more rarely. */
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [500, 30_000];
const MOST_FAILED_POLLS = 10;

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function checkSbatchOptions(options: readonly string[]): void {
  const own = options.find((option) => /^(-a|--array|--wrap)/.test(option));
  if (own) throw new SweepError(`the sweep makes the job array itself, so it cannot pass on ${own}`);
}

class SlurmSweep {
  readonly #work: Work;
  readonly #home: string;
  /** Holds the id of a job that nobody has seen end. */
  readonly #jobFile: string;
  readonly #missing: Set<SweepRun>;

  constructor(work: Work) {
    this.#work = work;
    this.#home = join(work.folder, "slurm");
    this.#jobFile = join(this.#home, "job-id");
    this.#missing = new Set(work.runs);
  }

  async run(options: readonly string[]): Promise<void> {
    const { folder, signal, onEnd } = this.#work;
    const limit = await arrayLimit();
    // The job of a command that was killed goes on, and must not be doubled.
    const earlier = existsSync(this.#jobFile) && /^\d+/.exec(readFileSync(this.#jobFile, "utf8"))?.[0];
    if (earlier) await this.#follow(earlier, false);
    if (this.#missing.size === 0 || signal?.aborted) return;
    const id = await this.#submit(Math.min(limit, this.#missing.size), options);
    await this.#follow(id, true);
    for (const run of signal?.aborted ? [] : this.#missing) {
      const file = failureFileOf(folder, run);
      onEnd(
        run,
        existsSync(file)
          ? readFileSync(file, "utf8")
          : `job ${id} ended without it; its logs are in ${this.#home}`,
      );
    }
  }

  async #submit(tasks: number, options: readonly string[]): Promise<string> {
    const { subject, folder } = this.#work;
    const plan: JobPlan = { subject, folder, runs: [...this.#missing], tasks };
    const [planFile, script] = [join(this.#home, "plan.json"), join(this.#home, "job.sh")];
    for (const run of plan.runs) rmSync(failureFileOf(folder, run), { force: true });
    makeFolder(this.#home);
    writeFileWhole(planFile, JSON.stringify(plan));
    const command = [process.execPath, fileURLToPath(new URL("../dist/main.js", import.meta.url)), planFile];
    writeFileWhole(script, `#!/bin/sh\nexec ${command.map(shellWord).join(" ")}\n`);
    const log = `--output=${this.#home.replaceAll("%", "%%")}/%A_%a.log`;
    const id = await submit(["--job-name=packetloom", log, ...options, `--array=0-${tasks - 1}`, script]);
    writeFileWhole(this.#jobFile, `${id}\n`);
    return id;
  }

  /** @param isOwn Only a job that this command submitted is cancelled with it. */
  async #follow(id: string, isOwn: boolean): Promise<void> {
    const { signal } = this.#work;
    let failedPolls = 0;
    for (let pause = FIRST_PAUSE_MS, isOn = true; isOn; pause = Math.min(LONGEST_PAUSE_MS, 1.1 * pause)) {
      await sleep(pause, undefined, { signal }).catch(() => {});
      if (signal?.aborted) return isOwn ? cancel(id) : undefined;
      try {
        isOn = await isQueued(id);
        failedPolls = 0;
      } catch (error) {
        if (++failedPolls === MOST_FAILED_POLLS) throw error;
      }
      this.#collect();
    }
    rmSync(this.#jobFile, { force: true });
  }

  #collect(): void {
    const { folder, onEnd } = this.#work;
    for (const run of this.#missing)
      if (existsSync(join(folder, fileOfRun(run))) && this.#missing.delete(run)) onEnd(run);
  }
}

/** Does the work as a Slurm job array, and waits for it. */
export function runOnSlurm(work: Work, sbatchOptions: readonly string[]): Promise<void> {
  return new SlurmSweep(work).run(sbatchOptions);
}
