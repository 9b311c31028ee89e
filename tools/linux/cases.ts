import { readFileSync } from "node:fs";
import { ErrorModel, type Packet, resolveScenario, type Scenario, Simulation } from "packetloom";

/** One bottleneck, and the traffic on it. */
export interface LinuxCase {
  /** By Linux's names. With several, there is a flow for each, and the first is measured. */
  readonly congestion: readonly string[];
  readonly bottleneck: object;
  /** With a size, the figure is the completion time in ms. With 0, it is the goodput in Mbit/s. */
  readonly bytes: number;
  /** The data segment that is lost, counted from 1; 0 for none. */
  readonly dropped: number;
}

/** A mean over runs, and the runs' standard deviation. */
export interface Figure {
  readonly mean: number;
  readonly deviation: number;
}

export const SECONDS: number = 30;
export const RUNS: number = 6;

const FORM = "CONGESTION[+RIVAL]/RATE/RTT/QUEUE/LOSS[/bytes=N][/drop=N][/late=MS]";
const ACCESS = { rate: "10Gbps", delay: "0s", queue: "100000p" };
const LARGEST_BARE_FRAME = 100;

/** Reads a name such as `cubic/20Mbps/40ms/67p/0.01`. With `late`, 1% of the packets are held back so many milliseconds. */
export function parseCase(name: string): LinuxCase {
  const [congestion = "", rate, rtt = "", queue, loss, ...rest] = name.split("/");
  const extras = rest.map((part) => /^(bytes|drop|late)=(\d+)$/.exec(part));
  if (loss === undefined || !rtt.endsWith("ms") || extras.includes(null))
    throw new Error(`${JSON.stringify(name)} is no case; write ${FORM}`);
  const extra = (key: string): number => Number(extras.find((found) => found?.[1] === key)?.[2] ?? 0);
  return {
    congestion: congestion.split("+"),
    bottleneck: {
      rate,
      delay: `${Number.parseFloat(rtt) / 2}ms`,
      queue,
      loss: [{ at: "b", model: "rate", unit: "packet", rate: Number(loss) }],
      ...(extra("late") > 0 && { from: { a: { holdBack: { chance: 0.01, by: `${extra("late")}ms` } } } }),
    },
    bytes: extra("bytes"),
    dropped: extra("drop"),
  };
}

/** What Linux 6.18 gave in six runs, by the cases' names. */
export function recordedFigures(): Map<string, Figure> {
  const [, ...rows] = readFileSync(new URL("recorded.tsv", import.meta.url), "utf8")
    .trim()
    .split(/\r?\n/);
  return new Map(
    rows
      .map((row) => row.split("\t"))
      .map(([name = "", mean, deviation]) => [name, { mean: Number(mean), deviation: Number(deviation) }]),
  );
}

export function figureOf(values: readonly number[]): Figure {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, deviation: Math.sqrt(squares / Math.max(1, values.length - 1)) };
}

/** Whether ours is within 10% of Linux's mean, or within its deviation if that is more. */
export function isNear(ours: number, linux: Figure): boolean {
  return Math.abs(ours - linux.mean) <= Math.max(0.1 * linux.mean, linux.deviation);
}

export function scenarioOf({ bottleneck }: LinuxCase, run: number, flows: object[] = []): Scenario {
  return resolveScenario({
    stop: `${SECONDS}s`,
    run,
    tcp: { profile: "linux" },
    nodes: ["sender", "a", "b", "receiver"],
    links: [
      { between: ["sender", "a"], ...ACCESS },
      { between: ["a", "b"], ...bottleneck },
      { between: ["b", "receiver"], ...ACCESS },
    ],
    flows,
  });
}

class NthSegment extends ErrorModel {
  #left: number;

  constructor(place: number) {
    super();
    this.#left = place;
  }

  protected override doCorrupt(packet: Packet): boolean {
    return packet.size > LARGEST_BARE_FRAME && --this.#left === 0;
  }

  protected override doReset(): void {}
}

export function arrangeDrop({ dropped }: LinuxCase, simulation: Simulation): void {
  const device = simulation.links[2]?.[1];
  if (device && dropped > 0) device.receiveErrorModel = new NthSegment(dropped);
}

/** The case's figure from one run with our TCP. */
export function simulate(linuxCase: LinuxCase, run: number): number {
  const { congestion, bytes } = linuxCase;
  const flows = congestion.map((name) => ({
    type: "tcp",
    from: "sender",
    to: "receiver",
    bytes,
    congestion: name === "reno" ? "newreno" : name,
  }));
  const simulation = new Simulation(scenarioOf(linuxCase, run, flows));
  arrangeDrop(linuxCase, simulation);
  const details = simulation.run().flows[0]?.details;
  if (bytes > 0) return (details?.completionTime ?? Number.NaN) / 1e6;
  return ((details?.usefulBytes ?? Number.NaN) * 8) / SECONDS / 1e6;
}
