import { join } from "node:path";
import { resolveScenario, Simulation } from "@packetloom/scenario";
import { filesIn, loadPlugins } from "@packetloom/scenario/node";
import { fileOfRun } from "./folder.js";
import type { Subject } from "./plan.js";
import { saveRun } from "./run-file.js";
import type { RunOutput, SweepRun } from "./types.js";
import { varyScenario } from "./vary.js";

/** All that a thread or a Slurm task needs for one run. */
export interface Task extends SweepRun {
  readonly subject: Subject;
  readonly folder: string;
}

async function outputOf({ subject, parameters, run }: Task): Promise<RunOutput> {
  if ("scenario" in subject) {
    const data = { ...varyScenario(subject.scenario, parameters), run };
    const plugins = await loadPlugins(data, subject.pluginFolder);
    return new Simulation(resolveScenario(data, plugins, filesIn(subject.pluginFolder)), {
      plugins,
    }).runAsync();
  }
  const { default: program } = await import(subject.program);
  if (typeof program !== "function") throw new TypeError("the program's default export must be a function");
  return program({ parameters, run });
}

/** Does one run, and saves it. */
export default async function perform(task: Task): Promise<void> {
  saveRun(join(task.folder, fileOfRun(task)), await outputOf(task));
}
