// Slowdown against size for CUBIC and DCTCP on a leaf-spine, from one sweep. Its page has the plots.
import { join } from "node:path";
import { sweep } from "packetloom/node";

const [out = "slowdown-by-size"] = process.argv.slice(2);

const { means, warnings, failures } = await sweep({
  name: "CUBIC and DCTCP on a leaf-spine",
  program: new URL("support/leaf-spine-run.mjs", import.meta.url),
  vary: { congestion: ["cubic", "dctcp"] },
  runs: 3,
  out,
});

console.log("Mean slowdown".padEnd(20), "CUBIC".padStart(7), "DCTCP".padStart(7));
const bySize = means.filter(({ flow, metric }) => metric === "meanSlowdown" && flow.includes(": "));
for (const size of new Set(bySize.map(({ flow }) => flow))) {
  const cells = bySize.filter(({ flow }) => flow === size).map(({ mean }) => mean.toFixed(2).padStart(7));
  console.log(size.replace(/.*: /, "").padEnd(20), ...cells);
}
for (const { message } of [...warnings, ...failures]) console.log(`warning: ${message}`);
console.log(`The plots are in ${join(out, "report.html")}`);
