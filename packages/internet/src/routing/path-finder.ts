/** One direction of a link. `T` is what the caller wants back about it. */
export interface Edge<T> {
  readonly to: Vertex<T>;
  /** Zero only on edges that leave a shared medium. */
  readonly cost: number;
  readonly label: T;
  /** The cost of the same link in the other direction. */
  readonly returnCost: number;
}

/** A node or a shared medium. Callers fill `edges`; the rest belongs to {@link PathFinder}. */
export class Vertex<T> {
  readonly edges: Edge<T>[] = [];
  /** Whether paths may pass through it. */
  isTransit = true;
  /** For a vertex in a tree that hangs from the core: the edge towards the core, and the one back. */
  up: Edge<T> | undefined;
  down: Edge<T> | undefined;
  parent: Vertex<T> | undefined;
  /** The core vertex that it hangs from, or itself. */
  root: Vertex<T> = this;
  depth = 0;
  degree = 0;
  /** Its number within the core. */
  coreIndex = -1;
  /** Its edges to other core vertices. */
  coreEdges: readonly Edge<T>[] | undefined;
}

const UNREACHABLE = Number.POSITIVE_INFINITY;

/**
 * Least-cost paths. Most of a network is usually trees that hang from a small core with cycles. Paths in
 * those trees need no search, and all destinations in one tree share a single search of the core.
 */
export class PathFinder<T> {
  readonly #core: Vertex<T>[];
  readonly #distancesTo = new Map<Vertex<T>, Float64Array>();

  constructor(vertices: readonly Vertex<T>[]) {
    for (const vertex of this.#pluckLeaves(vertices).reverse()) {
      const parent = vertex.parent as Vertex<T>;
      vertex.root = parent.root;
      vertex.depth = parent.depth + 1;
    }
    for (const vertex of vertices) {
      for (const edge of vertex.edges) if (edge.to.parent === vertex) edge.to.down = edge;
    }
    this.#core = vertices.filter((vertex) => vertex.parent === undefined);
    for (const [index, vertex] of this.#core.entries()) {
      vertex.coreIndex = index;
      vertex.coreEdges = vertex.edges.filter((edge) => edge.to.parent === undefined);
    }
  }

  /** The first edges of all least-cost paths, in the order of `from.edges`. Empty if there is no path. */
  firstEdges(from: Vertex<T>, to: Vertex<T>): Edge<T>[] {
    if (from === to) return [];
    if (from.root === to.root) {
      let below = to;
      while (below.depth > from.depth + 1) below = below.parent as Vertex<T>;
      return [(below.parent === from ? below.down : from.up) as Edge<T>];
    }
    const distances = this.#distances(to.root);
    const distance = distances[from.root.coreIndex] as number;
    if (distance === UNREACHABLE) return [];
    if (from.up !== undefined) return [from.up];
    return (from.coreEdges ?? []).filter(
      ({ to: next, cost }) =>
        (next.isTransit || next === to.root) && (distances[next.coreIndex] as number) + cost === distance,
    );
  }

  /** Removes vertices of degree one until none is left. Returns them, each before its parent. */
  #pluckLeaves(vertices: readonly Vertex<T>[]): Vertex<T>[] {
    for (const vertex of vertices) vertex.degree = vertex.edges.length;
    const leaves = vertices.filter((vertex) => vertex.degree === 1);
    for (const leaf of leaves) {
      // The last two vertices of a tree are both leaves; the second stays, as the root.
      if (leaf.degree === 0) continue;
      leaf.up = leaf.edges.find((edge) => edge.to.parent === undefined) as Edge<T>;
      leaf.parent = leaf.up.to;
      if (--leaf.parent.degree === 1) leaves.push(leaf.parent);
    }
    return leaves.filter((leaf) => leaf.parent !== undefined);
  }

  /** Bellman-Ford with a queue, which is a breadth-first search when costs are equal. */
  #distances(target: Vertex<T>): Float64Array {
    const known = this.#distancesTo.get(target);
    if (known !== undefined) return known;
    const distances = new Float64Array(this.#core.length).fill(UNREACHABLE);
    const isQueued = new Uint8Array(this.#core.length);
    distances[target.coreIndex] = 0;
    const queue = [target];
    for (const vertex of queue) {
      isQueued[vertex.coreIndex] = 0;
      for (const { to, returnCost } of vertex.coreEdges ?? []) {
        const distance = (distances[vertex.coreIndex] as number) + returnCost;
        if (distance >= (distances[to.coreIndex] as number)) continue;
        distances[to.coreIndex] = distance;
        if (to.isTransit && isQueued[to.coreIndex] === 0) {
          isQueued[to.coreIndex] = 1;
          queue.push(to);
        }
      }
    }
    this.#distancesTo.set(target, distances);
    return distances;
  }
}
