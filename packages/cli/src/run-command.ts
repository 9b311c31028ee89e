import { basename } from "node:path";
import { formatTime, parseTime, type Warning } from "@packetloom/core";
import type { FlowMonitorResult } from "@packetloom/flow-monitor";
import { resolveScenario, type Scenario, type ScenarioDocument, type Simulation } from "@packetloom/scenario";
import { openScenario, openSimulation } from "@packetloom/scenario/node";
import { Capture } from "./capture.js";
import { EarlyWarnings } from "./early-warnings.js";
import { describeError, EXIT, say } from "./exit.js";
import { watchForInterruption } from "./interruption.js";
import { MemoryWatch } from "./memory-watch.js";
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

/** What a page's charts have room for. */
const POINTS_IN_A_CHART = 250;

/** A monitor's attributes, with what the flags change. A page gets series that fit the traffic, unless an interval is given. */
export function monitorWith(monitor: Scenario["monitor"], flags: RunFlags): Scenario["monitor"] {
  const { warmUp: startTime = monitor.startTime, interval = monitor.interval } = flags;
  const isFitted = flags.html !== undefined && interval === undefined;
  return {
    ...(isFitted && { mostIntervals: POINTS_IN_A_CHART }),
    ...monitor,
    startTime,
    ...(interval && { interval }),
  };
}

/** A file's scenario, with what the flags change. */
export function withFlags(
  { scenario, data, plugins, readFile }: ScenarioDocument,
  flags: RunFlags,
): Scenario {
  const { seed = scenario.seed, run = scenario.run } = flags;
  const monitor = monitorWith(scenario.monitor, flags);
  const isChanged =
    seed !== scenario.seed ||
    run !== scenario.run ||
    Object.entries(monitor).some(([key, value]) => value !== scenario.monitor[key as keyof typeof monitor]);
  // From the file's own data, since a permutation of flows follows the seed and the run.
  return isChanged ? resolveScenario({ ...data, seed, run, monitor }, plugins, readFile) : scenario;
}

/** Runs to the end, or as far as it can. Whatever ends it early, the result so far is given. */
async function simulate(
  simulation: Simulation,
  signal: AbortSignal,
  hasPage: boolean,
): Promise<FlowMonitorResult> {
  const { stopTime } = simulation;
  const progress = new ProgressLine();
  const memory = new MemoryWatch(simulation, hasPage);
  try {
    return await simulation.runAsync({
      signal,
      onProgress: ({ now }) => {
        memory.check();
        progress.update(now / stopTime, `${formatTime(now)} of ${formatTime(stopTime)} simulated`);
      },
    });
  } catch (error) {
    progress.clear();
    say(describeError(error));
    return { ...simulation.getResult(), partial: true };
  } finally {
    progress.clear();
    simulation.close();
  }
}

/** What a run leaves. It does not hold the simulation, whose memory the outputs can then use. */
interface Outcome {
  readonly result: FlowMonitorResult;
  readonly capture: Capture | undefined;
  readonly isTold: (warning: Warning) => boolean;
}

async function perform(document: ScenarioDocument, flags: RunFlags): Promise<Outcome> {
  const early = new EarlyWarnings();
  const { tell, isTold } = early;
  const simulation = await openSimulation(withFlags(document, flags), {
    onWarning: tell,
    plugins: document.plugins,
  });
  const capture = flags.pcap === undefined ? undefined : new Capture(flags.pcap, simulation);
  const signal = watchForInterruption();
  early.tellForeseen(simulation.warnings, document.locate);
  return { result: await simulate(simulation, signal, flags.html !== undefined), capture, isTold };
}

/** Runs a scenario file and writes its results. Returns the exit status. */
export async function runCommand(file: string, flags: RunFlags): Promise<number> {
  const document = await openScenario(file);
  const outputs = new Outputs(flags, [file, ...(document.namedFiles ?? [])]);
  const { result, capture, isTold } = await perform(document, flags);
  outputs.makeRoom = (path): boolean => capture?.giveUp(`the disk has no room for ${path}`) ?? false;
  const isWritten = outputs.write({ result, name: basename(file) }, isTold);
  const isCaptured = capture?.close() ?? true;
  if (result.partial)
    say(
      `packetloom: interrupted at ${formatTime(result.time)} of ${formatTime(parseTime(document.scenario.stop))}; the results are partial`,
    );
  return isWritten && isCaptured && !result.partial ? EXIT.done : EXIT.failed;
}
