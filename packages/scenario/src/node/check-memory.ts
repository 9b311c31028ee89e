import { heapState } from "@packetloom/core/node";
import { ScenarioError } from "../problem.js";
import type { Scenario } from "../scenario.js";

/** What each part takes of the heap once it is built, in bytes, as measured with one IP version. */
const BYTES = { node: 2700, device: 1600, flow: 1800 } as const;
const SECOND_VERSION = 1.55;

/** Refuses a scenario that cannot be built in Node's heap, since running out of that ends the process without a word. */
export function checkMemoryFor({ nodes, links, flows, ip }: Scenario): void {
  const devices = links.reduce((count, { between }) => count + between.length, 0);
  const network = (nodes.length * BYTES.node + devices * BYTES.device) * (ip === "dual" ? SECOND_VERSION : 1);
  // The resolved scenario, and a first result, take about a tenth more.
  const needed = 1.1 * (network + flows.length * BYTES.flow);
  const { limit, advice } = heapState();
  if (needed < 0.95 * limit) return;
  const [many, joined, sending] = [nodes, links, flows].map(({ length }) => length.toLocaleString("en"));
  const message = `${many} nodes, ${joined} links and ${sending} flows need about ${Math.round(needed / 2 ** 20)} MiB of memory. ${advice(needed)}`;
  throw new ScenarioError([{ path: [], message }]);
}
