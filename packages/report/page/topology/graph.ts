import type { TopologyData } from "../../src/page-data.js";

export interface Place {
  x: number;
  y: number;
}

/** For each node, the others that it has a link to. */
export type Neighbours = readonly (readonly number[])[];

export function neighboursOf({ nodes, links }: TopologyData): Neighbours {
  const sets = nodes.map(() => new Set<number>());
  for (const { source, target } of links) {
    sets[source]?.add(target);
    sets[target]?.add(source);
  }
  return sets.map((set) => [...set]);
}

/** How many links lie between the nearest of `starts` and each node that they reach, in order of that number. */
export function hopsFrom(starts: readonly number[], neighbours: Neighbours): Map<number, number> {
  const hops = new Map(starts.map((start) => [start, 0]));
  for (const [node, count] of hops)
    for (const other of neighbours[node] ?? []) if (!hops.has(other)) hops.set(other, count + 1);
  return hops;
}

export function farthestFrom(start: number, neighbours: Neighbours): number {
  return [...hopsFrom([start], neighbours).keys()].at(-1) as number;
}
