import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ns3Runner } from "../ns3/runner.js";
import { inScratchFolder } from "../ns3/side-by-side.js";
import { PACKETLOOM } from "../system-tools.js";
import { type Cost, measure, typical } from "./measure.js";
import type { Workload } from "./workloads.js";

export function show({ seconds, megabytes }: Cost): string {
  return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}

export function perHop({ seconds }: Cost, hops: number): string {
  return `${((1e6 * seconds) / hops).toFixed(2)} µs a hop`;
}

export function fail(message: string): string {
  process.exitCode = 1;
  return `FAILED: ${message}`;
}

/** One scenario in a folder, and the commands that run it. */
export class Trial {
  readonly ours: string;
  readonly theirs: string;
  readonly #scenario: string;
  readonly #folder: string;
  readonly #data: object;

  constructor(scenario: object, folder: string) {
    this.#folder = folder;
    this.#data = scenario;
    this.#scenario = join(folder, "scenario.json");
    this.ours = join(folder, "ours.xml");
    this.theirs = join(folder, "ns3.xml");
    writeFileSync(this.#scenario, JSON.stringify(scenario));
  }

  runOurs(times: number, program: readonly string[] = [PACKETLOOM, "run"]): Cost[] {
    return Array.from({ length: times }, () =>
      measure([process.execPath, ...program, this.#scenario, "--xml", this.ours], this.#folder),
    );
  }

  runNs3(): Cost {
    return measure([ns3Runner(this.#data), this.#scenario, this.theirs], this.#folder);
  }

  /** How many links the received packets of our result crossed. */
  hops(): number {
    return this.total("rxPackets") + this.total("timesForwarded");
  }

  /** The sum of an attribute over all flows of our result. */
  total(attribute: string): number {
    return this.#sumAfter(` ${attribute}="`);
  }

  /** The useful bytes that all its flows delivered. */
  payload(): number {
    return this.#sumAfter('"usefulBytes":');
  }

  /** How many transfers of a workload have finished. */
  finishedTransfers(): number {
    return [...this.#textsAfter('"finished"')].length;
  }

  #sumAfter(mark: string): number {
    let sum = 0;
    for (const after of this.#textsAfter(mark)) sum += Number.parseInt(after, 10);
    return sum;
  }

  *#textsAfter(mark: string): Generator<string> {
    // The file may be longer than a string can be.
    const xml = readFileSync(this.ours);
    for (let at = xml.indexOf(mark); at >= 0; at = xml.indexOf(mark, at + 1))
      yield xml.toString("latin1", at + mark.length, at + mark.length + 20);
  }
}

export function alone(
  workload: Workload,
  scale: number,
  runs = 1,
  program?: readonly string[],
): Cost & { readonly text: string } {
  return inScratchFolder((folder) => {
    const trial = new Trial(workload(scale), folder);
    const cost = typical(trial.runOurs(runs, program));
    const hasArrived = trial.total("rxPackets") > 0.9 * trial.total("txPackets");
    return {
      ...cost,
      text: `${show(cost)}, ${hasArrived ? perHop(cost, trial.hops()) : fail("over a tenth of the packets did not arrive")}`,
    };
  });
}
