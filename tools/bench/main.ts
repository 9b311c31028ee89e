import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { Argument, Command } from "commander";
import { compareXml } from "../ns3/compare.js";
import { ns3Runner } from "../ns3/runner.js";
import { inScratchFolder } from "../ns3/side-by-side.js";
import { PACKETLOOM } from "../system-tools.js";
import { type Cost, measure, typical } from "./measure.js";
import { WORKLOADS, type Workload } from "./workloads.js";

const program = new Command("pnpm bench")
  .description("Runs Packetloom and ns-3 in turn as whole processes, and checks that their results agree")
  .addArgument(new Argument("[workloads...]", "which to run; by default all").choices(Object.keys(WORKLOADS)))
  .option("--scale <factor>", "multiplies each workload's size", Number, 1)
  .parse();
const { scale } = program.opts<{ scale: number }>();

function show({ seconds, megabytes }: Cost): string {
  return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}

function benchmark(name: string, { make, mode }: Workload, folder: string): void {
  const [scenario, ours, theirs] = ["scenario.json", "ours.xml", "ns3.xml"].map((file) =>
    join(folder, file),
  ) as [string, string, string];
  writeFileSync(scenario, JSON.stringify(make(scale)));
  const runOurs = (): Cost => measure([process.execPath, PACKETLOOM, "run", scenario, "--xml", ours], folder);
  // A machine's speed drifts, so our short runs stand on both sides of ns-3's long one.
  const before = [runOurs(), runOurs()];
  const ns3 = measure([ns3Runner(), scenario, theirs], folder);
  const packetloom = typical([...before, runOurs(), runOurs()]);
  const differences = compareXml(readFileSync(theirs, "utf8"), readFileSync(ours, "utf8"), mode);
  const verdict = differences.length === 0 ? `agree (${mode})` : `DIFFER: ${differences[0]}`;
  if (differences.length > 0) process.exitCode = 1;
  console.log(
    `| ${name} | ${show(packetloom)} | ${show(ns3)} | ${(ns3.seconds / packetloom.seconds).toFixed(1)} | ${verdict} |`,
  );
}

console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}, scale ${scale}.`);
console.log("Debian's build of ns-3.37 is about 1.7 times slower than a tuned ns-3.48.\n");
console.log("| Workload | Packetloom | ns-3 | Times faster | Results |\n|---|---|---|---|---|");
for (const [name, workload] of Object.entries(WORKLOADS)) {
  if (program.args.length === 0 || program.args.includes(name))
    inScratchFolder((folder) => benchmark(name, workload, folder));
}
