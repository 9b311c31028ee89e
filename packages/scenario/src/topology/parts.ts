import { quote } from "../problem.js";
import type { Assumptions } from "./assumptions.js";

type Links = readonly { readonly between: readonly string[] }[];

/** The groups of `nodes` that `links` join, the largest first. Links may pass through other nodes. */
function partsOf(nodes: readonly string[], links: Links): string[][] {
  const parents = new Map<string, string>();
  const rootOf = (node: string): string => {
    let root = node;
    while (parents.has(root)) root = parents.get(root) as string;
    for (let step = node; step !== root; ) {
      const next = parents.get(step) as string;
      parents.set(step, root);
      step = next;
    }
    return root;
  };
  for (const { between } of links) {
    const [first, ...others] = new Set(between.map(rootOf));
    for (const other of others) parents.set(other, first as string);
  }
  const parts = new Map<string, string[]>();
  for (const node of nodes) if (!parts.get(rootOf(node))?.push(node)) parts.set(rootOf(node), [node]);
  return [...parts.values()].sort((a, b) => b.length - a.length);
}

/** Warns if `links` do not join all of `nodes`. */
export function noteParts(nodes: readonly string[], links: Links, assumptions: Assumptions): void {
  const [largest = [], ...others] = partsOf(nodes, links);
  if (others.length === 0) return;
  const shown = others
    .slice(0, 3)
    .map(([first, ...rest]) => `${quote(first)}${rest.length > 0 ? ` with ${rest.length} more` : ""}`);
  assumptions.note(
    "topology-in-parts",
    undefined,
    () =>
      `the network is in ${others.length + 1} parts. The largest has ${largest.length} of the ${nodes.length} nodes, and no path to ${shown.join(", or ")}${others.length > shown.length ? ", among others" : ""}; join them under links, or keep each flow within one part`,
  );
}
