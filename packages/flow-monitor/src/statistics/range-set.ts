/** A set of whole numbers, as sorted ranges that do not touch. Changes near its end are the quickest. */
export class RangeSet {
  /** The start and the end of each range in turn. An end is not in the set. */
  #edges: number[] = [];

  get rangeCount(): number {
    return this.#edges.length / 2;
  }

  /** Adds the numbers from `start` up to `end`, and returns how many were new. */
  add(start: number, end: number): number {
    const edges = this.#edges;
    if (edges.length > 0 && edges[edges.length - 1] === start) {
      edges[edges.length - 1] = end;
      return end - start;
    }
    const first = this.#firstEndingFrom(start);
    let [from, to, known, next] = [start, end, 0, first];
    for (; next < edges.length && (edges[next] as number) <= end; next += 2) {
      const [low, high] = [edges[next] as number, edges[next + 1] as number];
      known += Math.min(high, end) - Math.max(low, start);
      from = Math.min(from, low);
      to = Math.max(to, high);
    }
    edges.splice(first, next - first, from, to);
    return end - start - known;
  }

  delete(value: number): void {
    const at = this.#firstEndingFrom(value + 1);
    const [low = Number.POSITIVE_INFINITY, high = 0] = this.#edges.slice(at, at + 2);
    if (low > value) return;
    this.#edges.splice(
      at,
      2,
      ...(low < value ? [low, value] : []),
      ...(value + 1 < high ? [value + 1, high] : []),
    );
  }

  /** The length of each range. */
  lengths(): number[] {
    const edges = this.#edges;
    return Array.from(
      { length: this.rangeCount },
      (_, at) => (edges[2 * at + 1] as number) - (edges[2 * at] as number),
    );
  }

  /** Removes up to `most` of the ranges that end below `limit`, lowest first, and returns their lengths. */
  takeBelow(limit: number, most: number): number[] {
    const count = Math.min(most, this.#firstEndingFrom(limit) / 2);
    const lengths = this.lengths().slice(0, count);
    this.#edges = this.#edges.slice(2 * count);
    return lengths;
  }

  #firstEndingFrom(value: number): number {
    let [low, high] = [0, this.rangeCount];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#edges[2 * middle + 1] as number) < value) low = middle + 1;
      else high = middle;
    }
    return 2 * low;
  }
}
