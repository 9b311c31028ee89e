import { quote } from "../problem.js";
import type { DraftEdge, DraftNode, GraphDraft } from "./graph-draft.js";
import { greatCircleDelay } from "./great-circle.js";
import type { ParsedTopologyLink } from "./parsed-topology.js";

/** A link, and where its edge is in the file's text. */
export interface PlacedLink extends ParsedTopologyLink {
  readonly offset: number;
}

/** Such as `between "Paris" and "Rome"`. */
export function betweenText([one, other]: readonly [string, string]): string {
  return `between ${quote(one)} and ${quote(other)}`;
}

/** Names have no line breaks. */
function keyOf(one: string, other: string): string {
  return `${one}\n${other}`;
}

/** An edge with the names of its ends. */
interface Joint extends PlacedLink {
  readonly edge: DraftEdge;
  rate: ParsedTopologyLink["rate"];
  delay: ParsedTopologyLink["delay"];
  isOneWay: boolean;
}

function jointsOf(draft: GraphDraft, names: ReadonlyMap<string, string>): Joint[] {
  return draft.edges.flatMap((edge) => {
    const { source, target, rate, delay, offset, direction } = edge;
    const nameOf = (id: string): string => {
      const name = names.get(id);
      if (name === undefined)
        throw draft.error(offset, `this edge ends at ${quote(id)}, and no node has that id`);
      return name;
    };
    const between = [nameOf(source), nameOf(target)] as const;
    if (source !== target) return { between, rate, delay, offset, edge, isOneWay: direction === "one-way" };
    draft.assumptions.note(
      "topology-self-loop",
      offset,
      () => `the edge from ${quote(between[0])} to itself is left out`,
    );
    return [];
  });
}

/** Makes one link of an edge and the first later one that leads back, unless they are known to be two-way. */
function joinDirections(joints: readonly Joint[], { assumptions }: GraphDraft): Joint[] {
  const unanswered = new Map<string, { readonly joints: Joint[]; next: number }>();
  return joints.filter((joint) => {
    const { between, edge, offset } = joint;
    if (edge.direction === "two-way") return true;
    const opposite = unanswered.get(keyOf(between[1], between[0]));
    const first = opposite?.joints[opposite.next];
    if (opposite === undefined || first === undefined) {
      const key = keyOf(...between);
      if (!unanswered.get(key)?.joints.push(joint)) unanswered.set(key, { joints: [joint], next: 0 });
      return true;
    }
    opposite.next++;
    first.isOneWay = false;
    first.rate ??= joint.rate;
    first.delay ??= joint.delay;
    const differs = (joint.rate ?? first.rate) !== first.rate || (joint.delay ?? first.delay) !== first.delay;
    if (differs || edge.direction === "unstated")
      assumptions.note("topology-directions-joined", offset, () =>
        differs
          ? `this is the way back of the link ${betweenText(first.between)}, whose rate and delay hold for both directions`
          : `this is taken as the way back of the link ${betweenText(first.between)}; for a second link, name the nodes in the same order`,
      );
    return false;
  });
}

/** The two-way links that a file's edges stand for. `names` has each node's name by its id. */
export function linksOf(draft: GraphDraft, names: ReadonlyMap<string, string>): PlacedLink[] {
  const { assumptions, nodes } = draft;
  const pairs = new Set<string>();
  return joinDirections(jointsOf(draft, names), draft).map(
    ({ between, rate, delay, offset, edge, isOneWay }) => {
      const link = (): string => `the link ${betweenText(between)}`;
      if (isOneWay)
        assumptions.note(
          "topology-one-way",
          offset,
          () => `${link()} is one-way in the file, and two-way here`,
        );
      const pair = keyOf(...(between.toSorted() as [string, string]));
      if (pairs.has(pair))
        assumptions.note(
          "topology-parallel-links",
          offset,
          () =>
            `${link()} is beside an earlier one; both are kept, but routes take only one unless ecmp is true`,
        );
      pairs.add(pair);
      const [one, other] = [edge.source, edge.target].map((id) => (nodes.get(id) as DraftNode).place);
      const travel = delay === undefined && one && other ? greatCircleDelay(one, other) : undefined;
      if (travel === 0)
        assumptions.note(
          "topology-zero-length",
          offset,
          () =>
            `${link()} has a delay of 0, since its ends have the same coordinates; to change that, give the edge a delay`,
        );
      return { between, rate, delay: delay ?? travel, offset };
    },
  );
}

/**
 * Links in the order of their nodes, and of parallel ones the fastest first. Addresses and ties between routes follow
 * the order of links, and the Topology Zoo lists one network's edges differently in its two formats.
 */
export function inOrderOfNodes(links: readonly PlacedLink[], nodes: readonly string[]): PlacedLink[] {
  const positions = new Map(nodes.map((name, at) => [name, at]));
  const ranked = links.map((link) => {
    const [one, other] = link.between.map((name) => positions.get(name)) as [number, number];
    return { link, low: Math.min(one, other), high: Math.max(one, other) };
  });
  ranked.sort(
    (a, b) =>
      a.low - b.low ||
      a.high - b.high ||
      (b.link.rate ?? 0) - (a.link.rate ?? 0) ||
      (a.link.delay ?? Number.MAX_VALUE) - (b.link.delay ?? Number.MAX_VALUE),
  );
  return ranked.map(({ link, low, high }) => ({
    ...link,
    between: [nodes[low] as string, nodes[high] as string],
  }));
}
