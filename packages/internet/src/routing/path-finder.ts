/** Directed edges between vertices that are numbered from 0, as columns. Each link is two edges. */
export interface Edges {
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** Zero only on edges that leave a shared medium. */
  readonly cost: readonly number[];
  /** The cost of the same link in the other direction. */
  readonly returnCost: readonly number[];
}

const NONE = -1;
const UNREACHABLE = 2 ** 32 - 1;

/** Some of the edges, grouped by the vertex that they leave, and otherwise in their order. */
class Adjacency {
  readonly #starts: Int32Array;
  readonly #edges: Int32Array;

  constructor(vertices: number, { from }: Edges, isKept: (edge: number) => boolean) {
    const starts = new Int32Array(vertices + 2);
    for (let edge = 0; edge < from.length; edge++)
      if (isKept(edge)) (starts[(from[edge] as number) + 2] as number)++;
    for (let at = 2; at < starts.length; at++) (starts[at] as number) += starts[at - 1] as number;
    this.#edges = new Int32Array(starts[vertices + 1] as number);
    for (let edge = 0; edge < from.length; edge++)
      if (isKept(edge)) this.#edges[(starts[(from[edge] as number) + 1] as number)++] = edge;
    this.#starts = starts;
  }

  /** The vertex's edges are those from here up to the next vertex's start. */
  startOf(vertex: number): number {
    return this.#starts[vertex] as number;
  }

  edgeAt(place: number): number {
    return this.#edges[place] as number;
  }

  edgesOf(vertex: number): Int32Array {
    return this.#edges.subarray(this.startOf(vertex), this.startOf(vertex + 1));
  }
}

/**
 * Least-cost paths. Most of a network is usually trees that hang from a small core with cycles. Paths in
 * those trees need no search, and all destinations in one tree share a single search of the core.
 */
export class PathFinder {
  readonly #edges: Edges;
  readonly #isDeadEnd: ReadonlySet<number>;
  /** For a vertex in a tree that hangs from the core: the edge towards the core, and the one back. */
  readonly #up: Int32Array;
  readonly #down: Int32Array;
  /** The core vertex that each hangs from, or itself, and how far below that it is. */
  readonly #root: Int32Array;
  readonly #depth: Int32Array;
  /** The number of each core vertex within the core. */
  readonly #coreIndex: Int32Array;
  readonly #coreSize: number;
  readonly #coreEdges: Adjacency;
  readonly #distancesTo = new Map<number, Uint32Array>();

  /** @param isDeadEnd The vertices that no path may pass through. */
  constructor(vertices: number, edges: Edges, isDeadEnd: ReadonlySet<number>) {
    const { from, to } = edges;
    this.#edges = edges;
    this.#isDeadEnd = isDeadEnd;
    this.#up = new Int32Array(vertices).fill(NONE);
    this.#down = new Int32Array(vertices);
    this.#depth = new Int32Array(vertices);
    this.#root = this.#depth.map((_, vertex) => vertex);
    for (const vertex of this.#pluckLeaves(vertices).reverse()) {
      const parent = this.#parentOf(vertex);
      this.#root[vertex] = this.#root[parent] as number;
      this.#depth[vertex] = (this.#depth[parent] as number) + 1;
    }
    for (let edge = 0; edge < to.length; edge++)
      if (this.#parentOf(to[edge] as number) === from[edge]) this.#down[to[edge] as number] = edge;
    let size = 0;
    this.#coreIndex = this.#up.map((up) => (up === NONE ? size++ : NONE));
    this.#coreSize = size;
    const isInCore = (vertex: number | undefined): boolean => this.#up[vertex as number] === NONE;
    this.#coreEdges = new Adjacency(vertices, edges, (edge) => isInCore(from[edge]) && isInCore(to[edge]));
  }

  /** The first edges of all least-cost paths, in their order. Empty if there is no path. */
  firstEdges(from: number, to: number): number[] {
    if (from === to) return [];
    const [root, target, up] = [
      this.#root[from] as number,
      this.#root[to] as number,
      this.#up[from] as number,
    ];
    if (root === target) {
      let below = to;
      while ((this.#depth[below] as number) > (this.#depth[from] as number) + 1)
        below = this.#parentOf(below);
      return [this.#parentOf(below) === from ? (this.#down[below] as number) : up];
    }
    const distances = this.#distances(target);
    const distanceOf = (vertex: number): number => distances[this.#coreIndex[vertex] as number] as number;
    if (distanceOf(root) === UNREACHABLE) return [];
    if (up !== NONE) return [up];
    return Array.from(this.#coreEdges.edgesOf(from)).filter((edge) => {
      const next = this.#edges.to[edge] as number;
      const isOpen = next === target || !this.#isDeadEnd.has(next);
      return isOpen && distanceOf(next) + (this.#edges.cost[edge] as number) === distanceOf(root);
    });
  }

  #parentOf(vertex: number): number {
    const up = this.#up[vertex] as number;
    return up === NONE ? NONE : (this.#edges.to[up] as number);
  }

  /** Removes vertices of degree one until none is left. Returns them, each before its parent. */
  #pluckLeaves(vertices: number): number[] {
    const all = new Adjacency(vertices, this.#edges, () => true);
    const degrees = this.#depth.map((_, vertex) => all.startOf(vertex + 1) - all.startOf(vertex));
    const leaves: number[] = [];
    for (let vertex = 0; vertex < vertices; vertex++) if (degrees[vertex] === 1) leaves.push(vertex);
    for (const leaf of leaves) {
      // The last two vertices of a tree are both leaves; the second stays, as the root.
      if (degrees[leaf] === 0) continue;
      let place = all.startOf(leaf);
      while (this.#up[this.#edges.to[all.edgeAt(place)] as number] !== NONE) place++;
      this.#up[leaf] = all.edgeAt(place);
      const parent = this.#parentOf(leaf);
      if (--(degrees[parent] as number) === 1) leaves.push(parent);
    }
    return leaves.filter((leaf) => this.#up[leaf] !== NONE);
  }

  /** Bellman-Ford with a queue, which is a breadth-first search when costs are equal. */
  #distances(target: number): Uint32Array {
    const known = this.#distancesTo.get(target);
    if (known !== undefined) return known;
    const [edges, index] = [this.#coreEdges, this.#coreIndex];
    const distances = new Uint32Array(this.#coreSize).fill(UNREACHABLE);
    const isQueued = new Uint8Array(this.#coreSize);
    distances[index[target] as number] = 0;
    const queue = [target];
    for (const vertex of queue) {
      const own = index[vertex] as number;
      isQueued[own] = 0;
      for (let place = edges.startOf(vertex); place < edges.startOf(vertex + 1); place++) {
        const edge = edges.edgeAt(place);
        const next = this.#edges.to[edge] as number;
        const other = index[next] as number;
        const distance = (distances[own] as number) + (this.#edges.returnCost[edge] as number);
        if (distance >= (distances[other] as number)) continue;
        distances[other] = distance;
        if (isQueued[other] === 1 || this.#isDeadEnd.has(next)) continue;
        isQueued[other] = 1;
        queue.push(next);
      }
    }
    this.#distancesTo.set(target, distances);
    return distances;
  }
}
