import { readFileSync } from "node:fs";
import { Command, Option } from "commander";
import { type CompareMode, compareXml } from "./compare.js";
import { runInNs3, runInPacketloom } from "./side-by-side.js";

const program = new Command("npm run compare --")
  .description("Runs a scenario here and in ns-3, and lists the differences")
  .argument("<scenario>", "a JSON scenario with rng: mrg32k3a, and a stream on each random error model")
  .addOption(
    new Option("--mode <mode>", "how alike they must be")
      .choices(["exact", "fragments", "close"])
      .default("exact"),
  )
  .parse();

const scenario = JSON.parse(readFileSync(program.args[0] as string, "utf8"));
const differences = compareXml(
  runInNs3(scenario),
  runInPacketloom(scenario),
  program.opts<{ mode: CompareMode }>().mode,
);
console.log(differences.slice(0, 20).join("\n") || "The results agree.");
process.exitCode = differences.length === 0 ? 0 : 1;
