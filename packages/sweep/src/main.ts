// One task of a sweep's Slurm job array. Its argument is the job's plan.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeFileWhole } from "@packetloom/core/node";
import { fileOfRun } from "./folder.js";
import { failureFileOf, type JobPlan } from "./slurm/files.js";
import { runOnThreads } from "./threads.js";

const { subject, folder, runs, tasks }: JobPlan = JSON.parse(readFileSync(process.argv[2] as string, "utf8"));
const own = runs.filter(
  (run, at) =>
    at % tasks === Number(process.env.SLURM_ARRAY_TASK_ID) && !existsSync(join(folder, fileOfRun(run))),
);

if (own.length > 0) {
  await runOnThreads(
    {
      subject,
      folder,
      runs: own,
      signal: undefined,
      onEnd(run, failure): void {
        if (failure === undefined) return;
        writeFileWhole(failureFileOf(folder, run), failure);
        process.exitCode = 1;
      },
    },
    Number(process.env.SLURM_CPUS_PER_TASK ?? 1),
  );
}
