import { quote } from "../problem.js";
import type { DraftNode, GraphDraft } from "./graph-draft.js";
import { printable } from "./printable.js";

/** A node's name has up to 200 characters, and this leaves room for a suffix. */
const LONGEST_STEM = 190;

function wishOf({ label, id }: DraftNode): string {
  return printable(label ?? "") || printable(id) || "node";
}

function stemOf(wish: string): string {
  return wish.length > LONGEST_STEM
    ? [...wish.slice(0, 2 * LONGEST_STEM)].slice(0, LONGEST_STEM).join("").trim()
    : wish;
}

/**
 * Each node's name, by its id. That is its label, or else its id. Repeats get `#2`, `#3` and so on,
 * passing over any such name that a node of the file has of its own.
 */
export function nameNodes({ nodes, assumptions }: GraphDraft): Map<string, string> {
  const wishes = Array.from(nodes.values(), (node) => ({ node, wish: wishOf(node) }));
  const reserved = new Set(wishes.map(({ wish }) => stemOf(wish)));
  const lastNumbers = new Map<string, number>();
  const names = new Map<string, string>();
  for (const { node, wish } of wishes) {
    const stem = stemOf(wish);
    let number = (lastNumbers.get(stem) ?? 0) + 1;
    while (number > 1 && reserved.has(`${stem}#${number}`)) number++;
    lastNumbers.set(stem, number);
    const name = number === 1 ? stem : `${stem}#${number}`;
    names.set(node.id, name);
    if (name !== wish)
      assumptions.note("topology-renamed-node", node.offset, () =>
        number === 1
          ? `the label ${quote(wish)} is cut to ${LONGEST_STEM} characters`
          : `an earlier node is named ${quote(stem)}, so this one is ${quote(name)}`,
      );
  }
  return names;
}
