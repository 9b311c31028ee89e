import { constants } from "node:os";
import type { TimeLike } from "@packetloom/core";
import { standInFor } from "@packetloom/fd-net-device";
import { Testbed } from "@packetloom/scenario/node";
import { Capture } from "../capture.js";
import { EarlyWarnings } from "../early-warnings.js";
import { describeError, EXIT, say } from "../exit.js";
import { Outputs } from "../outputs.js";
import type { ExecFlags } from "./flags.js";
import { networkOf } from "./network.js";
import { type Places, placesOf } from "./places.js";

/** An exit status, or the signal that is to end us. */
type Ending = number | NodeJS.Signals;

const INTERRUPTIONS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** Dying of these would dump our own core, so their number goes into the status, as a shell's would. */
const DUMPING = [
  "SIGQUIT",
  "SIGILL",
  "SIGTRAP",
  "SIGABRT",
  "SIGBUS",
  "SIGFPE",
  "SIGSEGV",
  "SIGSYS",
  "SIGXCPU",
  "SIGXFSZ",
];

/** A script or a shell then learns of the signal as it would from the command itself. */
function endBy(signal: NodeJS.Signals): number {
  if (!DUMPING.includes(signal)) {
    process.once("exit", () => {
      // Taking a listener away restores the default action, even of a signal that Node ignores.
      if (signal !== "SIGKILL") process.on(signal, () => {}).removeAllListeners(signal);
      process.kill(process.pid, signal);
    });
  }
  return 128 + constants.signals[signal];
}

/** Signals that come while the command is not running: they call off the start, or cut the ending short. */
class Interruptions {
  isCommandRunning = false;
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;

  constructor() {
    for (const name of INTERRUPTIONS)
      process.on(name, () => this.isCommandRunning || this.#controller.abort(name));
  }
}

async function runPrograms(
  testbed: Testbed,
  places: Places,
  command: readonly string[],
  wait: string | undefined,
  interruptions: Interruptions,
): Promise<Ending> {
  const { signal } = interruptions;
  for (const [port, node] of places.forwards) await testbed.forward(port, node);
  for (const [port, from] of places.publications) await testbed.publish(port, from);
  for (const [node, line] of places.servers)
    if (!signal.aborted) await testbed.start(node, line, wait as TimeLike | undefined);
  await testbed.begin();
  if (signal.aborted) return signal.reason as NodeJS.Signals;
  if (testbed.failure.aborted) return EXIT.failed;
  const [status, killer] = await standInFor(() => {
    const child = testbed.spawn(places.at, command, { stdio: "inherit" });
    interruptions.isCommandRunning = true;
    testbed.failure.addEventListener("abort", () => child.kill("SIGKILL"));
    // A signal that came a moment before the command did must not be lost.
    if (signal.aborted) child.kill(signal.reason as NodeJS.Signals);
    return child;
  });
  interruptions.isCommandRunning = false;
  return killer ?? (status as number);
}

/** Runs real programs on a simulated network, and writes its results. Returns the exit status. */
export async function execCommand(command: readonly string[], flags: ExecFlags): Promise<number> {
  const { scenario, plugins, locate, inputs } = await networkOf(flags);
  const places = placesOf(
    flags,
    scenario.nodes.filter((name) => !scenario.bridges.includes(name)),
  );
  const outputs = new Outputs(flags, inputs, process.stderr);
  const early = new EarlyWarnings();
  const interruptions = new Interruptions();
  const testbed = await Testbed.open(scenario, {
    nodes: places.nodes,
    plugins,
    onWarning: early.tell,
    signal: interruptions.signal,
  });
  const { links, hosts, warnings } = testbed.simulation;
  let capture: Capture | undefined;
  let ending: Ending;
  try {
    if (flags.pcap !== undefined)
      capture = new Capture(flags.pcap, { links, hosts: [...hosts, ...testbed.devices] });
    early.tellForeseen(warnings, locate);
    ending = await runPrograms(testbed, places, command, flags.wait, interruptions);
  } catch (error) {
    await testbed.close();
    capture?.close();
    throw error;
  }
  const result = await testbed.close();
  if (result.partial) say(describeError(testbed.failure.reason));
  outputs.makeRoom = (path): boolean => capture?.giveUp(`the disk has no room for ${path}`) ?? false;
  const isWritten = outputs.write({ result, name: command.join(" ") }, early.isTold);
  const isCaptured = capture?.close() ?? true;
  if (result.partial || (ending === EXIT.done && !(isWritten && isCaptured))) return EXIT.failed;
  return typeof ending === "number" ? ending : endBy(ending);
}
