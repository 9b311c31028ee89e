import { SCENARIO_LIMITS } from "../source/source.js";

/** The limits of a topology file. Larger input is refused before it costs much time or memory. */
export const TOPOLOGY_LIMITS = {
  fileBytes: SCENARIO_LIMITS.fileBytes,
  /** GML's lists, or XML's elements, inside one another. */
  depth: 32,
  nodes: 1_000_000,
  edges: 1_000_000,
  /** XML is held as a tree, which takes some 30 times the memory of its text. */
  xmlCharacters: 32 * 2 ** 20,
  xmlElements: 1_000_000,
  /** The characters of one XML tag, or of one line of a list of edges. */
  entryLength: 10_000,
} as const;

/** Such as `the file has more than 1,000,000 nodes, which is the limit`. */
export function overLimit(subject: string, most: number, things: string): string {
  return `${subject} has more than ${most.toLocaleString("en")} ${things}, which is the limit`;
}
