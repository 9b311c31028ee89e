import { formatTime } from "@packetloom/core";
import { FileError } from "@packetloom/core/node";
import { PcapHelper } from "@packetloom/network/node";
import { formatProblem, resolveScenario, Simulation } from "@packetloom/scenario";
import { loadScenario } from "@packetloom/scenario/node";
import { EXIT, say, UsageError } from "./exit.js";
import { watchForInterruption } from "./interruption.js";
import { type OutputFlags, Outputs } from "./outputs.js";
import { ProgressLine } from "./progress.js";

const MOST_WARNINGS_SHOWN = 20;

/** The flags of `packetloom run`. */
export interface RunFlags extends OutputFlags {
  readonly pcap?: string;
  readonly seed?: number;
  readonly run?: number;
}

function prepare(file: string, flags: RunFlags): [Simulation, Outputs, warnings: string[]] {
  const { scenario, locate } = loadScenario(file);
  const { seed = scenario.seed, run = scenario.run } = flags;
  const isChanged = seed !== scenario.seed || run !== scenario.run;
  const outputs = new Outputs(flags, file);
  const simulation = new Simulation(isChanged ? resolveScenario({ ...scenario, seed, run }) : scenario);
  const { warnings } = simulation;
  const lines = warnings.slice(0, MOST_WARNINGS_SHOWN).map((warning) => formatProblem(locate(warning)));
  if (warnings.length > lines.length) lines.push(`and ${warnings.length - lines.length} more`);
  return [simulation, outputs, lines];
}

function startCapture(folder: string, { links }: Simulation): PcapHelper {
  try {
    const helper = new PcapHelper(folder);
    helper.enable(links.flat());
    return helper;
  } catch (error) {
    throw error instanceof FileError ? new UsageError(`--pcap: ${error.message}`) : error;
  }
}

/** Runs a scenario file and writes its results. Returns the exit status. */
export async function runCommand(file: string, flags: RunFlags): Promise<number> {
  const [simulation, outputs, warnings] = prepare(file, flags);
  const capture = flags.pcap === undefined ? undefined : startCapture(flags.pcap, simulation);
  const signal = watchForInterruption();
  for (const warning of warnings) say(`warning: ${warning}`);
  const { stopTime } = simulation;
  const progress = new ProgressLine();
  const result = await simulation
    .runAsync({
      signal,
      onProgress: ({ now }) =>
        progress.update(now / stopTime, `${formatTime(now)} of ${formatTime(stopTime)} simulated`),
    })
    .finally(() => progress.clear());
  const isWritten = outputs.write(result);
  capture?.close();
  if (result.partial)
    say(
      `packetloom: interrupted at ${formatTime(result.time)} of ${formatTime(stopTime)}; the results are partial`,
    );
  return isWritten && !result.partial ? EXIT.done : EXIT.failed;
}
