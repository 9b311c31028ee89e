import type { SavedFlow, SavedResult } from "./saved.js";

/** A flow in each of two results; undefined where that result lacks it. */
export type FlowPair = readonly [SavedFlow | undefined, SavedFlow | undefined];

type Identity = (flow: SavedFlow) => string;

function byKeyWithout(ignored?: string): Identity {
  return ({ key }) =>
    JSON.stringify(
      Object.entries(key)
        .filter(([name]) => name !== ignored)
        .sort(),
    );
}

/** Simulators choose ephemeral ports differently, so a flow that has no exact twin may differ in one port. */
const IDENTITIES: readonly Identity[] = [
  byKeyWithout(),
  byKeyWithout("sourcePort"),
  byKeyWithout("destinationPort"),
];

/** Matches the flows of two results by their keys. The first's come first, in its order. */
export function pairFlows(first: SavedResult, second: SavedResult): FlowPair[] {
  const twins = new Map<SavedFlow, SavedFlow>();
  const left = new Set(second.flows);
  for (const identityOf of IDENTITIES) {
    const waiting = new Map<string, SavedFlow[]>();
    for (const flow of [...left].reverse()) {
      const identity = identityOf(flow);
      if (!waiting.has(identity)) waiting.set(identity, []);
      waiting.get(identity)?.push(flow);
    }
    for (const flow of first.flows) {
      const twin = twins.has(flow) ? undefined : waiting.get(identityOf(flow))?.pop();
      if (twin && left.delete(twin)) twins.set(flow, twin);
    }
  }
  return [
    ...first.flows.map((flow): FlowPair => [flow, twins.get(flow)]),
    ...Array.from(left, (flow): FlowPair => [undefined, flow]),
  ];
}
