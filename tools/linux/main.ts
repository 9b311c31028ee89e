import { Command } from "commander";
import { signedPercent } from "../percent.js";
import { type Figure, figureOf, isNear, parseCase, RUNS, recordedFigures, simulate } from "./cases.js";
import { measure } from "./kernel.js";

const command = new Command("npm run compare:linux --")
  .description(
    "Compares TCP's Linux profile with this machine's kernel, on the same links. Keep the machine idle.",
  )
  .argument(
    "[cases...]",
    "such as cubic/20Mbps/40ms/67p/0.01; by default the recorded ones, which takes over an hour",
  )
  .option("--runs <count>", "how many runs each mean has", String(RUNS))
  .option("--recorded", "takes Linux's figures from recorded.tsv, and measures nothing")
  .parse();
const options = command.opts<{ runs: string; recorded?: boolean }>();
if (!/^[1-9]\d{0,2}$/.test(options.runs)) command.error("--runs must be a whole number from 1 to 999");
const runs = Array.from({ length: Number(options.runs) }, (_, index) => index + 1);
const recorded = recordedFigures();

async function linuxFigure(name: string): Promise<Figure> {
  if (options.recorded) return recorded.get(name) ?? command.error(`${name} is not recorded`);
  const values: number[] = [];
  for (const run of runs) values.push(await measure(parseCase(name), run));
  return figureOf(values);
}

async function compare(names: readonly string[]): Promise<void> {
  const cases = names.map((name) => [name, parseCase(name)] as const);
  console.log("| Case | Unit | Linux | Deviation | Ours | Error |\n|---|---|---|---|---|---|");
  let errors = 0;
  for (const [name, linuxCase] of cases) {
    const ours = figureOf(runs.map((run) => simulate(linuxCase, run))).mean;
    const linux = await linuxFigure(name);
    errors += Math.abs(100 * (ours / linux.mean - 1));
    const figures = [linux.mean, linux.deviation, ours].map((value) => value.toFixed(2)).join(" | ");
    const verdict = `${signedPercent(ours, linux.mean)}${isNear(ours, linux) ? "" : " !"}`;
    console.log(`| ${name} | ${linuxCase.bytes > 0 ? "ms" : "Mbit/s"} | ${figures} | ${verdict} |`);
    if (!isNear(ours, linux)) process.exitCode = 1;
  }
  console.log(
    `\nThe mean error is ${(errors / cases.length).toFixed(1)}%. A "!" marks one past both 10% and the deviation.`,
  );
}

await compare(command.args.length > 0 ? command.args : [...recorded.keys()]).catch((error: Error) =>
  command.error(error.message),
);
