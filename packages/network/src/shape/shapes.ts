import { checkInteger } from "@packetloom/core";

/** A link of a {@link Shape}. */
export interface ShapeLink {
  readonly between: readonly [string, string];
  /** Whether it joins a host to the network. A host's first link is always this one. */
  readonly isAccess: boolean;
}

/** A graph of named nodes, as plain data. `buildShape` makes a network of it. */
export interface Shape {
  readonly nodes: readonly string[];
  /** The nodes at the edge, between which traffic is meant to flow. */
  readonly hosts: readonly string[];
  readonly links: readonly ShapeLink[];
}

/** Enough for a tree with a million leaves. */
const MOST_NODES = 1_200_000;
const MOST_SPINE_LINKS = 1_000_000;

function names(prefix: string, count: number): string[] {
  return Array.from(
    { length: checkInteger("the number of nodes", count, 0, MOST_NODES) },
    (_, at) => `${prefix}${at}`,
  );
}

function access(host: string, router: string): ShapeLink {
  return { between: [host, router], isAccess: true };
}

function trunk(one: string, other: string): ShapeLink {
  return { between: [one, other], isAccess: false };
}

/** Senders `s0`, `s1`, … at `left`, receivers `d0`, `d1`, … at `right`, and one link between those two. */
export function dumbbellShape({ pairs }: { readonly pairs: number }): Shape {
  const senders = names("s", checkInteger("pairs", pairs, 1, MOST_NODES / 2));
  const receivers = names("d", pairs);
  const hosts = [...senders, ...receivers];
  const links = [
    trunk("left", "right"),
    ...hosts.map((host, at) => access(host, at < pairs ? "left" : "right")),
  ];
  return { nodes: ["left", "right", ...hosts], hosts, links };
}

/** Hosts `h0`, `h1`, … around a `hub`. */
export function starShape({ hosts: count }: { readonly hosts: number }): Shape {
  const hosts = names("h", checkInteger("hosts", count, 1));
  return { nodes: ["hub", ...hosts], hosts, links: hosts.map((host) => access(host, "hub")) };
}

/** Nodes `n0`, `n1`, … level by level: the root, and `depth` levels below it. The leaves are the hosts. */
export function treeShape({ fanout, depth }: { readonly fanout: number; readonly depth: number }): Shape {
  const leaves = checkInteger("fanout", fanout, 2) ** checkInteger("depth", depth, 1);
  const nodes = names("n", (leaves * fanout - 1) / (fanout - 1));
  const firstLeaf = nodes.length - leaves;
  const links = nodes
    .slice(1)
    .map((node, at) => (at + 1 < firstLeaf ? trunk : access)(node, `n${Math.floor(at / fanout)}`));
  return { nodes, hosts: nodes.slice(firstLeaf), links };
}

/** Nodes `r0c0`, `r0c1`, …, each linked to its neighbours in row and column. All are hosts. */
export function gridShape({ rows, columns }: { readonly rows: number; readonly columns: number }): Shape {
  const count = checkInteger("rows", rows, 1) * checkInteger("columns", columns, 1);
  const nodes = names("", count).map((_, at) => `r${Math.floor(at / columns)}c${at % columns}`);
  const links = nodes.flatMap((node, at) => {
    const neighbours = [(at + 1) % columns > 0 ? nodes[at + 1] : undefined, nodes[at + columns]];
    return neighbours.flatMap((other) => (other === undefined ? [] : trunk(node, other)));
  });
  return { nodes, hosts: nodes, links };
}

/** The fat-tree of Al-Fares, Loukissas and Vahdat (2008): k³/4 hosts `h0`, …, under `edge0`, …, `aggregation0`, … and `core0`, …. */
export function fatTreeShape({ k }: { readonly k: number }): Shape {
  if (checkInteger("k", k, 2) % 2 !== 0) throw new RangeError(`k must be even, not ${k}`);
  const half = k / 2;
  const hosts = names("h", k * half * half);
  const [edges, aggregations] = [names("edge", k * half), names("aggregation", k * half)];
  const uplinks = (lower: readonly string[], prefix: string, first: (at: number) => number): ShapeLink[] =>
    lower.flatMap((name, at) =>
      Array.from({ length: half }, (_, port) => trunk(name, `${prefix}${first(at) + port}`)),
    );
  const links = [
    ...hosts.map((host, at) => access(host, `edge${Math.floor(at / half)}`)),
    ...uplinks(edges, "aggregation", (at) => at - (at % half)),
    ...uplinks(aggregations, "core", (at) => (at % half) * half),
  ];
  return { nodes: [...hosts, ...edges, ...aggregations, ...names("core", half * half)], hosts, links };
}

/**
 * Hosts `h0`, `h1`, … in order under `leaf0`, `leaf1`, …, each of which is linked to all of `spine0`, `spine1`, ….
 * `hosts` is the number under each leaf.
 */
export function leafSpineShape({
  leaves: leafCount,
  spines: spineCount,
  hosts: perLeaf,
}: {
  readonly leaves: number;
  readonly spines: number;
  readonly hosts: number;
}): Shape {
  const hostCount = checkInteger("leaves", leafCount, 1) * checkInteger("hosts", perLeaf, 1);
  checkInteger("leaves × spines", leafCount * checkInteger("spines", spineCount, 1), 1, MOST_SPINE_LINKS);
  const [hosts, leaves, spines] = [
    names("h", hostCount),
    names("leaf", leafCount),
    names("spine", spineCount),
  ];
  const links = [
    ...hosts.map((host, at) => access(host, `leaf${Math.floor(at / perLeaf)}`)),
    ...leaves.flatMap((leaf) => spines.map((spine) => trunk(leaf, spine))),
  ];
  return { nodes: [...hosts, ...leaves, ...spines], hosts, links };
}
