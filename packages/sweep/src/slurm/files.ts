import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fileOfRun } from "../folder.js";
import type { Work } from "../runner.js";
import type { SweepRun } from "../types.js";

/** What the tasks of a job array read. Task i does the runs i, i + tasks, and so on. */
export interface JobPlan extends Pick<Work, "subject" | "folder" | "runs"> {
  readonly tasks: number;
}

/** Where a task leaves the cause of a run's failure. */
export function failureFileOf(folder: string, run: SweepRun): string {
  return join(folder, `${fileOfRun(run)}.failed`);
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * The script of each task.
 * @param waitSeconds How long the plan may take to show on the task's machine.
 * @param logFolder Where the script itself is to write its log, if anywhere.
 */
export function jobScript(
  main: URL,
  planFile: string,
  waitSeconds: number,
  logFolder: string | undefined,
): string {
  return [
    "#!/bin/sh",
    `plan=${shellWord(planFile)}`,
    `left=${waitSeconds}`,
    'while [ ! -e "$plan" ] && [ $((left -= 1)) -ge 0 ]; do sleep 1; done',
    ...(logFolder
      ? [`exec >${shellWord(logFolder)}/"$SLURM_ARRAY_JOB_ID"_"$SLURM_ARRAY_TASK_ID".log 2>&1`]
      : []),
    `exec ${shellWord(process.execPath)} ${shellWord(fileURLToPath(main))} "$plan"`,
    "",
  ].join("\n");
}
