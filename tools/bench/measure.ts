import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { succeeds } from "../system-tools.js";

/** What a whole process cost. */
export interface Cost {
  readonly seconds: number;
  /** Peak resident memory, in units of 10^6 bytes. */
  readonly megabytes: number;
}

const GNU_TIME = "/usr/bin/time";

/** Runs a command to its end. Node cannot read a child's peak memory, so GNU time does. */
export function measure(command: readonly string[], folder: string): Cost {
  if (!succeeds(GNU_TIME, ["-f", "%M", "true"])) throw new Error("needs GNU time: apt-get install time");
  const report = join(folder, "peak-memory");
  const start = performance.now();
  execFileSync(GNU_TIME, ["-f", "%M", "-o", report, ...command], { stdio: ["ignore", "ignore", "inherit"] });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, megabytes: (Number(readFileSync(report, "utf8")) * 1024) / 1e6 };
}

/** The median time and the highest peak. */
export function typical(costs: readonly Cost[]): Cost {
  const seconds = costs.map((cost) => cost.seconds).sort((a, b) => a - b);
  const middle = (seconds.length - 1) / 2;
  return {
    seconds: ((seconds[Math.floor(middle)] as number) + (seconds[Math.ceil(middle)] as number)) / 2,
    megabytes: Math.max(...costs.map((cost) => cost.megabytes)),
  };
}
