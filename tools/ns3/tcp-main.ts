import { signedPercent } from "../percent.js";
import { readFlows, totalsOf } from "./compare.js";
import { runInNs3, runInPacketloom } from "./side-by-side.js";
import { TCP_SCENARIOS } from "./tcp-scenarios.js";

function cells(theirs: number, ours: number): string {
  return `${theirs.toFixed(2)} | ${signedPercent(ours, theirs)}`;
}

console.log("| Scenario | ns-3: MB received | Ours | ns-3: mean delay, ms | Ours |\n|---|---|---|---|---|");
for (const [name, scenario] of Object.entries(TCP_SCENARIOS)) {
  const theirs = totalsOf(readFlows(runInNs3(scenario)));
  const ours = totalsOf(readFlows(runInPacketloom(scenario)));
  console.log(
    `| ${name} | ${cells(theirs.bytes / 1e6, ours.bytes / 1e6)} | ${cells(theirs.delay / 1e6, ours.delay / 1e6)} |`,
  );
}
