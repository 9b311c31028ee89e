import { basename } from "node:path";
import { formatTime, LagError, parseTime } from "@packetloom/core";
import { FileError } from "@packetloom/core/node";
import { PcapHelper } from "@packetloom/network/node";
import {
  formatProblem,
  resolveScenario,
  type Scenario,
  type ScenarioDocument,
  type Simulation,
} from "@packetloom/scenario";
import { openScenario, openSimulation } from "@packetloom/scenario/node";
import { EXIT, say, UsageError, warn, warnOfAll } from "./exit.js";
import { watchForInterruption } from "./interruption.js";
import { type OutputFlags, Outputs } from "./outputs.js";
import { ProgressLine } from "./progress.js";

/** The flags of `packetloom run`. */
export interface RunFlags extends OutputFlags {
  readonly pcap?: string;
  readonly seed?: number;
  readonly run?: number;
  readonly interval?: string;
  readonly warmUp?: string;
}

/** A round interval that gives a page's charts from 100 to 250 points. */
function intervalForPage({ stop }: Scenario): string {
  const longest = Math.max(1, parseTime(stop) / 100);
  const power = 10 ** Math.floor(Math.log10(longest));
  return `${power * ([5, 2].find((factor) => factor * power <= longest) ?? 1)}ns`;
}

function withFlags({ scenario, plugins }: ScenarioDocument, flags: RunFlags): Scenario {
  const { monitor } = scenario;
  const { seed = scenario.seed, run = scenario.run, warmUp: startTime = monitor.startTime } = flags;
  const interval =
    flags.interval ?? monitor.interval ?? (flags.html === undefined ? undefined : intervalForPage(scenario));
  const isChanged =
    seed !== scenario.seed ||
    run !== scenario.run ||
    startTime !== monitor.startTime ||
    interval !== monitor.interval;
  return isChanged
    ? resolveScenario(
        {
          ...scenario,
          seed,
          run,
          monitor: { ...monitor, startTime, ...(interval && { interval }) },
        },
        plugins,
      )
    : scenario;
}

async function prepare(
  file: string,
  flags: RunFlags,
): Promise<[Simulation, Outputs, ScenarioDocument["locate"]]> {
  const document = await openScenario(file);
  const outputs = new Outputs(flags, [file]);
  const simulation = await openSimulation(withFlags(document, flags), {
    onWarning: warn,
    plugins: document.plugins,
  });
  return [simulation, outputs, document.locate];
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
  const [simulation, outputs, locate] = await prepare(file, flags);
  const capture = flags.pcap === undefined ? undefined : startCapture(flags.pcap, simulation);
  const signal = watchForInterruption();
  warnOfAll(simulation.warnings, (warning) => formatProblem(locate(warning)));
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
  const isWritten = outputs.write({ result, name: basename(file) });
  capture?.close();
  if (result.partial)
    say(
      `packetloom: interrupted at ${formatTime(result.time)} of ${formatTime(stopTime)}; the results are partial`,
    );
  return isWritten && !result.partial ? EXIT.done : EXIT.failed;
}
