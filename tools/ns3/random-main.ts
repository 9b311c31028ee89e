import { Command, Option } from "commander";
import { compareXml } from "./compare.js";
import { type RandomScenarioOptions, randomScenario } from "./random-scenario.js";
import { runInNs3, runInPacketloom } from "./side-by-side.js";

const flags = new Command("npm run compare:random --")
  .description("Runs seeded random UDP scenarios here and in ns-3, and compares the results exactly")
  .option("--count <number>", "how many scenarios", Number, 200)
  .option("--first <seed>", "the first scenario's seed", Number, 1)
  .option("--cycles", "add links that close cycles")
  .addOption(new Option("--ipv6", "use IPv6").conflicts("cycles"))
  .parse()
  .opts<{ count: number; first: number } & RandomScenarioOptions>();

let agreed = 0;
for (let seed = flags.first; seed < flags.first + flags.count; seed++) {
  const scenario = randomScenario(seed, flags);
  const differences = compareXml(runInNs3(scenario), runInPacketloom(scenario));
  if (differences.length === 0) agreed++;
  else console.log([`seed ${seed}: ${JSON.stringify(scenario)}`, ...differences.slice(0, 5)].join("\n  "));
}
console.log(`${agreed} of ${flags.count} agree exactly`);
process.exitCode = agreed === flags.count ? 0 : 1;
