import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { makeFolder, writeFileWhole } from "@packetloom/core/node";
import { fileOfRun } from "../folder.js";
import type { Work } from "../runner.js";
import type { SweepRun } from "../types.js";
import {
  arrayLimit,
  cancel,
  formatJob,
  isQueued,
  type Job,
  parseJob,
  submit,
  wasCutShort,
} from "./commands.js";
import { failureFileOf, type JobPlan, jobScript } from "./files.js";
import type { SlurmSettings } from "./options.js";

/** A cluster's controller is shared, so a long job is asked about ever more rarely. */
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [500, 30_000];
const MOST_FAILED_POLLS = 10;

class SlurmSweep {
  readonly #work: Work;
  readonly #settings: SlurmSettings;
  readonly #home: string;
  /** Names a job that nobody has seen end. */
  readonly #jobFile: string;
  /** By the names of their files. */
  readonly #missing: Map<string, SweepRun>;

  constructor(work: Work, settings: SlurmSettings) {
    this.#work = work;
    this.#settings = settings;
    this.#home = join(work.folder, "slurm");
    this.#jobFile = join(this.#home, "job-id");
    this.#missing = new Map(work.runs.map((run) => [basename(fileOfRun(run)), run]));
  }

  async run(main: URL): Promise<void> {
    const { folder, signal, onEnd } = this.#work;
    const limit = await arrayLimit(this.#settings.clusters);
    // The job of a command that was killed goes on, and must not be doubled.
    const earlier = existsSync(this.#jobFile) && parseJob(readFileSync(this.#jobFile, "utf8"));
    if (earlier) await this.#follow(earlier);
    if (this.#missing.size === 0 || signal?.aborted) return;
    const job = await this.#submit(Math.min(limit, this.#settings.maxTasks, this.#missing.size), main);
    await this.#follow(job);
    await this.#awaitLateFiles(job);
    for (const run of signal?.aborted ? [] : this.#missing.values()) {
      const file = failureFileOf(folder, run);
      onEnd(
        run,
        existsSync(file)
          ? readFileSync(file, "utf8")
          : `job ${job.id} ended without it; its logs are in ${this.#home}`,
      );
    }
  }

  async #submit(tasks: number, main: URL): Promise<Job> {
    const { subject, folder } = this.#work;
    const { sbatchOptions, maxRunning, fileDelayMs, hasOwnLog } = this.#settings;
    const home = this.#home;
    const plan: JobPlan = { subject, folder, runs: [...this.#missing.values()], tasks };
    // Under an old name, another machine might still see the old plan.
    const [planFile, script] = [join(home, `plan-${randomUUID().slice(0, 8)}.json`), join(home, "job.sh")];
    for (const run of plan.runs) rmSync(failureFileOf(folder, run), { force: true });
    makeFolder(home);
    for (const name of readdirSync(home)) if (/^plan.*\.json$/.test(name)) rmSync(join(home, name));
    writeFileWhole(planFile, JSON.stringify(plan));
    // A backslash in sbatch's file name switches its patterns off, and cannot be escaped.
    const logsByItself = home.includes("\\") && !hasOwnLog;
    writeFileWhole(
      script,
      jobScript(main, planFile, Math.ceil(fileDelayMs / 1000), logsByItself ? home : undefined),
    );
    const log = logsByItself ? "/dev/null" : `${home.replaceAll("%", "%%")}/%A_%a.log`;
    const array = `--array=0-${tasks - 1}${maxRunning === undefined ? "" : `%${maxRunning}`}`;
    const job = await submit(["--job-name=packetloom", `--output=${log}`, ...sbatchOptions, array, script]);
    writeFileWhole(this.#jobFile, `${formatJob(job)}\n`);
    return job;
  }

  async #follow(job: Job): Promise<void> {
    let failedPolls = 0;
    for (let pause = FIRST_PAUSE_MS, isOn = true; isOn; pause = Math.min(LONGEST_PAUSE_MS, 1.1 * pause)) {
      if (!(await this.#pause(pause))) return cancel(job);
      try {
        isOn = await isQueued(job);
        failedPolls = 0;
      } catch (error) {
        if (++failedPolls === MOST_FAILED_POLLS) throw error;
      }
      this.#collect();
    }
    rmSync(this.#jobFile, { force: true });
  }

  /** A shared folder may show what the tasks wrote only some time after they have ended. */
  async #awaitLateFiles(job: Job): Promise<void> {
    if (this.#work.signal?.aborted || this.#collect() === 0 || (await wasCutShort(job))) return;
    const deadline = performance.now() + this.#settings.fileDelayMs;
    while (performance.now() < deadline && (await this.#pause(FIRST_PAUSE_MS)) && this.#collect() > 0);
  }

  /** Returns false if the sweep is interrupted. */
  #pause(milliseconds: number): Promise<boolean> {
    return sleep(milliseconds, true, { signal: this.#work.signal }).catch(() => false);
  }

  /** Reports the runs that have finished, and returns how many have neither finished nor failed. */
  #collect(): number {
    // Listing the folder also refreshes what a network file system remembers of absent files.
    const present = new Set(readdirSync(join(this.#work.folder, "runs")));
    let silent = 0;
    for (const [name, run] of this.#missing) {
      if (present.has(name) && this.#missing.delete(name)) this.#work.onEnd(run);
      else if (!present.has(`${name}.failed`)) silent++;
    }
    return silent;
  }
}

/**
 * Does the work as a Slurm job array, and waits for it.
 * @param main The module that each task runs.
 */
export function runOnSlurm(work: Work, settings: SlurmSettings, main: URL): Promise<void> {
  return new SlurmSweep(work, settings).run(main);
}
