import { join } from "node:path";
import { fileOfRun } from "./folder.js";
import type { Work } from "./runner.js";
import type { SweepRun } from "./types.js";

/** What the tasks of a job array read. Task i does the runs i, i + tasks, and so on. */
export interface JobPlan extends Pick<Work, "subject" | "folder" | "runs"> {
  readonly tasks: number;
}

/** Where a task leaves the cause of a run's failure. */
export function failureFileOf(folder: string, run: SweepRun): string {
  return join(folder, `${fileOfRun(run)}.failed`);
}
