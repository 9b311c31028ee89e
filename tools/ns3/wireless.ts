import { readFileSync } from "node:fs";
import { parseResult } from "packetloom";

const FOLDER = new URL("wireless-cases/", import.meta.url);
/** Results are random, so each figure is the mean of this many runs. */
const RUNS = 5;
export const DELAY_TOLERANCE = 0.2;

/** What a scenario's own flows received, without ACKs and routing messages. */
export interface Totals {
  readonly bytes: number;
  /** In milliseconds. */
  readonly delay: number;
}

/** A scenario, and what ns-3.37 gave for it. Its delay is NaN where that varies too much to compare. */
export interface WirelessCase extends Totals {
  readonly name: string;
  /** Of the bytes, as a share. */
  readonly tolerance: number;
  readonly scenario: object;
}

export function wirelessCases(): WirelessCase[] {
  const read = (name: string): string => readFileSync(new URL(name, FOLDER), "utf8");
  const [, ...rows] = read("expected.tsv").trim().split("\n");
  return rows.map((row) => {
    const [name = "", bytes, percent, delay = ""] = row.split("\t");
    return {
      name,
      bytes: Number(bytes),
      tolerance: Number(percent) / 100,
      delay: Number.parseFloat(delay),
      scenario: JSON.parse(read(`${name}.json`)),
    };
  });
}

export function totalsIn(xml: string, scenario: object): Totals {
  const ports = new Set(
    (scenario as { flows: { port?: number }[] }).flows.map(({ port }, at) => port ?? 5000 + at),
  );
  const flows = parseResult(xml).result.flows.filter(({ key }) => ports.has(Number(key.destinationPort)));
  const sum = (field: "rxBytes" | "rxPackets" | "delaySum"): number =>
    flows.reduce((total, flow) => total + Number(flow[field]), 0);
  return { bytes: sum("rxBytes"), delay: sum("delaySum") / Math.max(1, sum("rxPackets")) / 1e6 };
}

/** @param simulate Gives the XML for a scenario. */
export function averageOf(scenario: object, simulate: (scenario: object) => string): Totals {
  const runs = Array.from({ length: RUNS }, (_, at) =>
    totalsIn(simulate({ ...scenario, run: at + 1 }), scenario),
  );
  const mean = (field: keyof Totals): number => runs.reduce((total, run) => total + run[field], 0) / RUNS;
  return { bytes: mean("bytes"), delay: mean("delay") };
}

export function isWithin(ours: number, theirs: number, tolerance: number): boolean {
  return Number.isNaN(theirs) || Math.abs(ours - theirs) <= tolerance * theirs;
}
