import { readFileSync } from "node:fs";
import { ScenarioError } from "@packetloom/scenario";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { EXIT, say, UsageError } from "./exit.js";
import { addOutputFlags } from "./outputs.js";
import { type RunFlags, runCommand } from "./run-command.js";

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function makeProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  const program = new Command("packetloom")
    .description("A network simulator that gives ns-3's answers, many times faster")
    .version(version)
    .exitOverride();
  const run = program
    .command("run")
    .description("simulate a scenario and print a table of its flows")
    .argument("<scenario>", "a YAML or JSON scenario file")
    .option("--pcap <folder>", "write a capture for each device")
    .option("--seed <number>", "use this seed in place of the file's", wholeNumber)
    .option("--run <number>", "use this run number in place of the file's", wholeNumber)
    .action(async (file: string, flags: RunFlags) => {
      process.exitCode = await runCommand(file, flags);
    });
  addOutputFlags(run);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof ScenarioError) {
    say(error.message);
    return EXIT.badInput;
  }
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  say(`packetloom: ${process.env.PACKETLOOM_DEBUG ? stack : message}`);
  return error instanceof UsageError ? EXIT.badInput : EXIT.failed;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early, which is no failure.
  if (error.code !== "EPIPE")
    process.exitCode = report(new Error(`cannot write to standard output: ${error.message}`));
});

try {
  await makeProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
