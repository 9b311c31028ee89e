import { heapState } from "@packetloom/core/node";
import { ScenarioError, type ScenarioPath } from "../problem.js";
import type { Scenario } from "../scenario.js";

/** What each part takes of the heap once it is built, in bytes, as measured with one IP version. */
const BYTES = { node: 1300, device: 750, flow: 1800 } as const;
const SECOND_VERSION = 1.55;
/** Past this, a generator refuses by itself. */
const MOST_GENERATED_NODES = 1_200_000;

interface Size {
  readonly nodes: number;
  readonly links: number;
  readonly devices: number;
  readonly flows: number;
}

type Keys = Record<
  "rows" | "columns" | "k" | "fanout" | "depth" | "hosts" | "pairs" | "leaves" | "spines",
  number
>;

/** The nodes and the links that each generator would make. */
const GENERATED = new Map<unknown, (keys: Keys) => [nodes: number, links: number]>([
  ["dumbbell", ({ pairs }) => [2 * pairs + 2, 2 * pairs + 1]],
  ["star", ({ hosts }) => [hosts + 1, hosts]],
  [
    "tree",
    ({ fanout, depth }) => [
      (fanout * fanout ** depth - 1) / (fanout - 1),
      (fanout * (fanout ** depth - 1)) / (fanout - 1),
    ],
  ],
  ["grid", ({ rows, columns }) => [rows * columns, 2 * rows * columns - rows - columns]],
  ["fat-tree", ({ k }) => [(k ** 3 + 5 * k ** 2) / 4, (3 * k ** 3) / 4]],
  [
    "leaf-spine",
    ({ leaves, spines, hosts }) => [leaves * hosts + leaves + spines, leaves * hosts + leaves * spines],
  ],
]);

function check({ nodes, links, devices, flows }: Size, ip: unknown, path: ScenarioPath): void {
  const network = (nodes * BYTES.node + devices * BYTES.device) * (ip === "dual" ? SECOND_VERSION : 1);
  // The resolved scenario, and a first result, take about a tenth more.
  const needed = 1.1 * (network + flows * BYTES.flow);
  const { limit, advice } = heapState();
  if (!(needed >= 0.95 * limit)) return;
  const [many, joined, sending] = [nodes, links, flows].map((count) => count.toLocaleString("en"));
  const parts =
    flows > 0 ? `${many} nodes, ${joined} links and ${sending} flows` : `${many} nodes and ${joined} links`;
  throw new ScenarioError([
    { path, message: `${parts} need about ${Math.round(needed / 2 ** 20)} MiB of memory. ${advice(needed)}` },
  ]);
}

/** Refuses a scenario that cannot be built in Node's heap, since running out of that ends the process without a word. */
export function checkMemoryFor({ nodes, links, flows, ip }: Scenario): void {
  const devices = links.reduce((count, { between }) => count + between.length, 0);
  check({ nodes: nodes.length, links: links.length, devices, flows: flows.length }, ip, []);
}

/** The same for a file's unchecked data, before its topology is generated, which may take a quarter of a minute. */
export function checkMemoryForTopology(data: unknown): void {
  const { topology, ip } = (data ?? {}) as { topology?: Keys & { type?: unknown }; ip?: unknown };
  const numbers = Object.entries(topology ?? {}).filter(([, value]) => Number.isInteger(value));
  const [nodes = 0, links = 0] = GENERATED.get(topology?.type)?.(Object.fromEntries(numbers) as Keys) ?? [];
  if (nodes <= MOST_GENERATED_NODES) check({ nodes, links, devices: 2 * links, flows: 0 }, ip, ["topology"]);
}
