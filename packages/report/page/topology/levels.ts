import { mean } from "d3-array";
import { farthestFrom, hopsFrom, type Neighbours, type Place } from "./graph.js";

/** A smaller tree, such as a chain or a dumbbell, reads better from left to right. */
const FEWEST_IN_A_TREE = 7;

/** The node in the middle of a tree's longest path. Undefined where it has two, as a dumbbell does, or hardly branches. */
function rootOf(neighbours: Neighbours): number | undefined {
  const end = farthestFrom(0, neighbours);
  const [fromEnd, fromOther] = [
    hopsFrom([end], neighbours),
    hopsFrom([farthestFrom(end, neighbours)], neighbours),
  ];
  const length = [...fromEnd.values()].at(-1) as number;
  const leaves = neighbours.filter((others) => others.length === 1).length;
  if (neighbours.length < FEWEST_IN_A_TREE || length === 3 || length > leaves) return undefined;
  return neighbours.findIndex(
    (_, node) => fromEnd.get(node) === length >> 1 && fromOther.get(node) === length - (length >> 1),
  );
}

/** Each leaf has a column of its own, and each other node stands above the middle of its children. */
function treePlaces(root: number, neighbours: Neighbours): Place[] {
  const depths = hopsFrom([root], neighbours);
  const childrenOf = (node: number): number[] =>
    (neighbours[node] ?? []).filter((other) => (depths.get(other) as number) > (depths.get(node) as number));
  const places: Place[] = [];
  let column = 0;
  const waiting = [root];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    const children = childrenOf(node);
    places[node] = { x: children.length === 0 ? column++ : 0, y: depths.get(node) as number };
    waiting.push(...children.reverse());
  }
  for (const node of [...depths.keys()].reverse()) {
    const place = places[node] as Place;
    place.x = mean(childrenOf(node), (child) => places[child]?.x) ?? place.x;
  }
  return places;
}

/** For a fat-tree or a leaf-spine: hosts at the bottom, and each switch a level above its neighbours. Undefined for any other network. */
function tierPlaces(neighbours: Neighbours): Place[] | undefined {
  const hosts = neighbours.flatMap((others, node) => (others.length === 1 ? node : []));
  const tiers = hopsFrom(hosts, neighbours);
  const isTiered = neighbours.every((others, node) =>
    others.every((other) => tiers.get(other) !== tiers.get(node)),
  );
  if (!isTiered || tiers.size < neighbours.length || 3 * hosts.length < neighbours.length) return undefined;
  const rows: number[][] = [];
  for (const node of neighbours.keys()) {
    const tier = tiers.get(node) as number;
    rows[tier] = [...(rows[tier] ?? []), node];
  }
  const places: Place[] = [];
  for (const [tier, row] of rows.entries()) {
    const below = (node: number): number =>
      tier === 0
        ? (neighbours[node]?.[0] as number)
        : (mean(neighbours[node] ?? [], (other) => places[other]?.x) ?? 0);
    const sorted = row.map((node) => ({ node, x: Number(below(node).toFixed(9)) })).sort((a, b) => a.x - b.x);
    for (const [at, { node }] of sorted.entries()) places[node] = { x: (at + 0.5) / row.length, y: -tier };
  }
  return places;
}

/** Places for a network that has levels; undefined for any other. */
export function placesByLevel(neighbours: Neighbours): Place[] | undefined {
  const links = neighbours.reduce((sum, { length }) => sum + length, 0) / 2;
  const isTree = links === neighbours.length - 1 && hopsFrom([0], neighbours).size === neighbours.length;
  if (!isTree) return tierPlaces(neighbours);
  const root = rootOf(neighbours);
  return root === undefined ? undefined : treePlaces(root, neighbours);
}
