import { readFileSync } from "node:fs";
import { parseTime } from "@packetloom/core";
import { ResultError } from "@packetloom/flow-monitor";
import { ScenarioError } from "@packetloom/scenario";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { addShapeFlags, type ExecFlags } from "./exec/flags.js";
import { describeError, EXIT, say, UsageError } from "./exit.js";
import { addOutputFlags, type OutputFlags } from "./outputs.js";
import { reportCommand } from "./report-command.js";
import { type RunFlags, runCommand } from "./run-command.js";
import type { SweepFlags } from "./sweep-command.js";

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function time(text: string): string {
  try {
    parseTime(text);
    return text;
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

function addInit(program: Command): void {
  program
    .command("init")
    .description("write a commented scenario to begin with")
    .argument("[name]", "dumbbell, wifi, ad-hoc, data-centre or wan", "dumbbell")
    .option("--out <file>", "write this file, in place of NAME.yaml")
    .action(async (name: string, { out }: { out?: string }) => {
      const { initCommand } = await import("./init/init-command.js");
      process.exitCode = initCommand(name, out);
    });
}

function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("show a saved result, ours or ns-3's, or two side by side")
    .argument("<result>", "FlowMonitor XML, or Packetloom's JSON")
    .argument("[other]", "a second result to compare it with")
    .action((file: string, other: string | undefined, flags: OutputFlags) => {
      process.exitCode = reportCommand(file, other, flags);
    });
  addOutputFlags(command);
}

function addSweep(program: Command): void {
  program
    .command("sweep")
    .description("run a scenario many times, and give means with confidence intervals")
    .argument("<scenario>", "a YAML or JSON scenario file")
    .requiredOption("--out <folder>", "keep the results here, and skip the runs that it already has")
    .option("--vary <path=values>", "such as links[0].rate=1Mbps,5Mbps; may be repeated", collect)
    .option("--runs <number>", "how many runs each combination gets", wholeNumber, 1)
    .option("--workers <number>", "how many threads to use; by default one for each core", wholeNumber)
    .option("--slurm", "submit it as a Slurm job array, and wait for that")
    .option("--sbatch <option>", "pass this on to sbatch, as in --sbatch=--time=10; may be repeated", collect)
    .option("--max-tasks <number>", "the most tasks in Slurm's job array, which share the runs", wholeNumber)
    .option("--max-running <number>", "the most tasks that Slurm runs at once", wholeNumber)
    .option("--file-delay <time>", "how late the shared folder may show a new file; by default 60s", time)
    .action(async (file: string, flags: SweepFlags) => {
      const { sweepCommand } = await import("./sweep-command.js");
      process.exitCode = await sweepCommand(file, flags);
    });
}

function addRunFlags(command: Command): void {
  command
    .option("--pcap <folder>", "write a capture for each device")
    .option("--seed <number>", "use this seed in place of the file's", wholeNumber)
    .option("--run <number>", "use this run number in place of the file's", wholeNumber)
    .option(
      "--interval <time>",
      "record time series at this interval; without it, --html fits them to the traffic",
      time,
    )
    .option("--warm-up <time>", "count no packet that is sent before this time", time);
  addOutputFlags(command);
}

function addExec(program: Command): void {
  // One list for both flags, since servers start in the order in which they are given.
  const servers: string[] = [];
  const command = program
    .command("exec")
    .description("run real programs behind a simulated link, and print a table of their flows")
    .usage("[options] -- <command...>")
    .argument("<command...>", "the program that runs at the client, and its arguments")
    .showHelpAfterError("Put -- before the command, as in: packetloom exec --delay 25ms -- ping -c 3 server");
  addShapeFlags(command);
  command
    .option(
      "--server <command>",
      "first start this at the node server, and wait until it listens; may be repeated",
      (text) => servers.push(`server=${text}`),
    )
    .option(
      "--forward <port>",
      "let the inside reach this port of your loopback as server:PORT; may be repeated",
      collect,
    )
    .option(
      "--publish <port>",
      "let your browser reach this port of the inside as localhost:PORT; may be repeated",
      collect,
    )
    .option("--scenario <file>", "use this network in place of one link")
    .option("--at <node>", "run the command at this node; by default client")
    .option("--start <node=command>", "like --server, at any node; may be repeated", (text) =>
      servers.push(text),
    )
    .option("--wait <time>", "how long each server has to listen; by default 10s", time)
    .action(async (words: string[], flags: ExecFlags) => {
      const { execCommand } = await import("./exec/exec-command.js");
      process.exitCode = await execCommand(words, { ...flags, servers });
    });
  addRunFlags(command);
}

function makeProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  const program = new Command("packetloom")
    .description(
      "A fast network simulator and emulator. Its UDP over point-to-point links equals ns-3's exactly, its TCP and Wi-Fi are mostly within 5% of ns-3's throughput, and TCP's Linux profile is about 4% from the real kernel's.",
    )
    .version(version)
    .exitOverride();
  addInit(program);
  const run = program
    .command("run")
    .description("simulate a scenario and print a table of its flows")
    .argument("<scenario>", "a YAML or JSON scenario file")
    .action(async (file: string, flags: RunFlags) => {
      process.exitCode = await runCommand(file, flags);
    });
  addRunFlags(run);
  addExec(program);
  addReport(program);
  addSweep(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof ScenarioError || error instanceof ResultError) {
    say(error.message);
    return EXIT.badInput;
  }
  say(describeError(error));
  return error instanceof UsageError ? EXIT.badInput : EXIT.failed;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early, which is no failure.
  if (error.code !== "EPIPE")
    process.exitCode = report(new Error(`cannot write to standard output: ${error.message}`));
});

// Once its terminal is gone there is nobody to tell, and the files must still be written.
process.stderr.on("error", () => {});

try {
  await makeProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
