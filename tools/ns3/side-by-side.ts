import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { resolveScenario, resultToXml, Simulation } from "packetloom";
import { ns3Runner } from "./runner.js";

/** Calls `use` with a new folder, and removes that afterwards. */
export function inScratchFolder<T>(use: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "packetloom-"));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** ns-3's XML for a scenario. */
export function runInNs3(scenario: object): string {
  return inScratchFolder((folder) => {
    const [input, output] = [join(folder, "scenario.json"), join(folder, "ns3.xml")];
    writeFileSync(input, JSON.stringify(scenario));
    execFileSync(ns3Runner(scenario), [input, output]);
    return readFileSync(output, "utf8");
  });
}

/** Our XML for a scenario. */
export function runInPacketloom(scenario: object): string {
  return resultToXml(new Simulation(resolveScenario(scenario)).run());
}
