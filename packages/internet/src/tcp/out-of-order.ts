import type { Payload } from "@packetloom/network";

/** A stretch of the stream that has arrived. */
interface Run {
  start: number;
  end: number;
  /** Its content in order. Neighbouring lengths are added up. */
  pieces: Payload[];
  isHeld: boolean;
}

/** RFC 2018 §4: a block is repeated in later ACKs, in case this one is lost. */
const MOST_REMEMBERED = 4;

export function sizeOf(payload: Payload): number {
  return typeof payload === "number" ? payload : payload.length;
}

export function slice(payload: Payload, from: number, to: number): Payload {
  return typeof payload === "number" ? to - from : payload.subarray(from, to);
}

export function append(pieces: Payload[], piece: Payload): void {
  const last = pieces.at(-1);
  if (typeof last === "number" && typeof piece === "number") pieces[pieces.length - 1] = last + piece;
  else pieces.push(piece);
}

/** Data that has arrived beyond a hole. */
export class OutOfOrder {
  /** In order, with a gap between any two. */
  readonly #runs: Run[] = [];
  /** Most recently changed first. */
  #recent: Run[] = [];
  readonly #mostRuns: number;
  #finPlace = -1;

  /** @param mostRuns Past this, a segment that would make a new hole is ignored. */
  constructor(mostRuns: number) {
    this.#mostRuns = mostRuns;
  }

  get isEmpty(): boolean {
    return this.#runs.length === 0;
  }

  get count(): number {
    return this.#runs.length;
  }

  /** Where the first stretch that it holds of these places starts and ends, if it holds any. */
  overlap(start: number, end: number): [start: number, end: number] | undefined {
    const run = this.#runs[this.#firstEndingFrom(start + 1)];
    return run && run.start < end ? [Math.max(start, run.start), Math.min(end, run.end)] : undefined;
  }

  add(start: number, payload: Payload): void {
    const runs = this.#runs;
    const end = start + sizeOf(payload);
    const at = this.#firstEndingFrom(start);
    let run = runs[at];
    if (run === undefined || run.start > start) {
      if (runs.length >= this.#mostRuns && (run === undefined || run.start > end)) return;
      run = { start, end: start, pieces: [], isHeld: true };
      runs.splice(at, 0, run);
    }
    // Fill each gap that the segment spans, and swallow each run that this reaches.
    while (run.end < end) {
      const next = runs[at + 1];
      const upTo = Math.min(end, next?.start ?? end);
      append(run.pieces, slice(payload, run.end - start, upTo - start));
      run.end = upTo;
      if (next?.start !== upTo) break;
      for (const piece of next.pieces) append(run.pieces, piece);
      run.end = next.end;
      next.isHeld = false;
      runs.splice(at + 1, 1);
    }
    if (this.#recent[0] !== run)
      this.#recent = [run, ...this.#recent.filter((other) => other !== run && other.isHeld)].slice(
        0,
        MOST_REMEMBERED,
      );
  }

  /** Has the blocks cover a FIN too. One that came alone is a run with no content. */
  addFin(place: number): void {
    this.#finPlace = place;
    this.add(place, 0);
  }

  /** Takes out the content that starts at `place`, if the first run does. */
  takeAt(place: number): Payload[] | undefined {
    const [first] = this.#runs;
    if (first?.start !== place) return undefined;
    this.#runs.shift();
    first.isHeld = false;
    return first.pieces;
  }

  /** The edges of up to `count` runs, most recently changed first, each plus `base` and cut to 32 bits. */
  edges(count: number, base: number): number[] {
    const chosen = this.#recent.filter(({ isHeld }) => isHeld).slice(0, count);
    for (let at = this.#runs.length - 1; at >= 0 && chosen.length < count; at--) {
      const run = this.#runs[at] as Run;
      if (!chosen.includes(run)) chosen.push(run);
    }
    // An array that is pushed to keeps room for 17, and a window's worth of these is in flight.
    const edges = new Array<number>(2 * chosen.length);
    chosen.forEach(({ start, end }, at) => {
      edges[2 * at] = (start + base) >>> 0;
      edges[2 * at + 1] = (end + Number(end === this.#finPlace) + base) >>> 0;
    });
    return edges;
  }

  #firstEndingFrom(place: number): number {
    let low = 0;
    for (let high = this.#runs.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((this.#runs[middle] as Run).end < place) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
