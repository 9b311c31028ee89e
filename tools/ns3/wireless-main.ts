import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Command } from "commander";
import { signedPercent } from "../percent.js";
import { runInNs3, runInPacketloom } from "./side-by-side.js";
import { averageOf, DELAY_TOLERANCE, isWithin, type WirelessCase, wirelessCases } from "./wireless.js";

const { args } = new Command("npm run compare:wireless --")
  .description("Compares the means of five runs with ns-3's")
  .argument("[scenarios...]", "JSON scenarios to run in ns-3 too; by default the stored cases")
  .parse();

function freshCase(file: string): WirelessCase {
  const scenario = JSON.parse(readFileSync(file, "utf8"));
  return { name: basename(file, ".json"), scenario, tolerance: Number.NaN, ...averageOf(scenario, runInNs3) };
}

function difference(ours: number, theirs: number): string {
  if (theirs === 0) return ours === 0 ? "the same" : ours.toFixed(0);
  return signedPercent(ours, theirs);
}

console.log(
  "| Case | ns-3: MB received | Ours | Allowed | ns-3: mean delay, ms | Ours |\n|---|---|---|---|---|---|",
);
for (const source of args.length > 0 ? args : wirelessCases()) {
  const { name, scenario, bytes, delay, tolerance } = typeof source === "string" ? freshCase(source) : source;
  const ours = averageOf(scenario, runInPacketloom);
  const delays = delay > 0 ? `${delay.toFixed(1)} | ${difference(ours.delay, delay)}` : " | ";
  const allowed = Number.isNaN(tolerance) ? "" : `${Math.round(100 * tolerance)}%`;
  console.log(
    `| ${name} | ${(bytes / 1e6).toFixed(2)} | ${difference(ours.bytes, bytes)} | ${allowed} | ${delays} |`,
  );
  if (allowed && !(isWithin(ours.bytes, bytes, tolerance) && isWithin(ours.delay, delay, DELAY_TOLERANCE)))
    process.exitCode = 1;
}
