import { formatTime, LagError } from "@packetloom/core";
import { FileError } from "@packetloom/core/node";
import { PcapHelper } from "@packetloom/network/node";
import { formatProblem, resolveScenario, type Simulation } from "@packetloom/scenario";
import { loadScenario, openSimulation } from "@packetloom/scenario/node";
import { EXIT, say, UsageError } from "./exit.js";
import { watchForInterruption } from "./interruption.js";
import { type OutputFlags, Outputs } from "./outputs.js";
import { ProgressLine } from "./progress.js";

const MOST_WARNINGS_SHOWN = 20;

function warn(message: string): void {
  say(`warning: ${message}`);
}

/** The flags of `packetloom run`. */
export interface RunFlags extends OutputFlags {
  readonly pcap?: string;
  readonly seed?: number;
  readonly run?: number;
}

async function prepare(file: string, flags: RunFlags): Promise<[Simulation, Outputs, warnings: string[]]> {
  const { scenario, locate } = loadScenario(file);
  const { seed = scenario.seed, run = scenario.run } = flags;
  const isChanged = seed !== scenario.seed || run !== scenario.run;
  const outputs = new Outputs(flags, file);
  const simulation = await openSimulation(
    isChanged ? resolveScenario({ ...scenario, seed, run }) : scenario,
    { onWarning: warn },
  );
  const { warnings } = simulation;
  const lines = warnings.slice(0, MOST_WARNINGS_SHOWN).map((warning) => formatProblem(locate(warning)));
  if (warnings.length > lines.length) lines.push(`and ${warnings.length - lines.length} more`);
  return [simulation, outputs, lines];
}

function startCapture(folder: string, { links, hosts }: Simulation): PcapHelper {
  try {
    const helper = new PcapHelper(folder);
    helper.enable([...links.flat(), ...hosts]);
    return helper;
  } catch (error) {
    throw error instanceof FileError ? new UsageError(`--pcap: ${error.message}`) : error;
  }
}

/** Runs a scenario file and writes its results. Returns the exit status. */
export async function runCommand(file: string, flags: RunFlags): Promise<number> {
  const [simulation, outputs, warnings] = await prepare(file, flags);
  const capture = flags.pcap === undefined ? undefined : startCapture(flags.pcap, simulation);
  const signal = watchForInterruption();
  for (const warning of warnings) warn(warning);
  const { stopTime } = simulation;
  const progress = new ProgressLine();
  const result = await simulation
    .runAsync({
      signal,
      onProgress: ({ now }) =>
        progress.update(now / stopTime, `${formatTime(now)} of ${formatTime(stopTime)} simulated`),
    })
    .catch((error: unknown) => {
      if (!(error instanceof LagError)) throw error;
      say(`packetloom: ${error.message}`);
      return simulation.getResult();
    })
    .finally(() => {
      progress.clear();
      simulation.close();
    });
  const isWritten = outputs.write(result);
  capture?.close();
  if (result.partial)
    say(
      `packetloom: interrupted at ${formatTime(result.time)} of ${formatTime(stopTime)}; the results are partial`,
    );
  return isWritten && !result.partial ? EXIT.done : EXIT.failed;
}
