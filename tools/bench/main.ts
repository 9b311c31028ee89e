import { cpus } from "node:os";
import { Argument, Command } from "commander";
import { SECTIONS } from "./sections.js";

const { args } = new Command("npm run bench --")
  .description(
    "Runs Packetloom in turn with ns-3 or its own first release, as whole processes, and checks their results",
  )
  .addArgument(
    new Argument("[sections...]", "which to run; by default all, which takes an hour").choices(
      Object.keys(SECTIONS),
    ),
  )
  .parse();

console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}.`);
console.log(
  "Debian's build of ns-3.37 is about 1.7 times slower than a tuned ns-3.48 on wires, and as fast on radios.\n",
);
console.log("| Section | Result |\n|---|---|");
for (const [name, section] of Object.entries(SECTIONS)) {
  if (args.length === 0 || args.includes(name)) console.log(`| ${name} | ${section()} |`);
}
