import type { SeriesClock } from "./series-clock.js";

/** Rows of sums, one for each interval from the first that was touched to the last. */
export class IntervalTable {
  #first = 0;
  readonly #clock: SeriesClock;
  readonly #width: number;
  readonly #latestColumn: number | undefined;
  #cells: number[] = [];
  #packets = 0;

  /** @param latestColumn One that holds the latest value, and no sum. */
  constructor(clock: SeriesClock, width: number, latestColumn?: number) {
    this.#clock = clock;
    this.#width = width;
    this.#latestColumn = latestColumn;
    clock.add(this);
  }

  /** The number of the first interval that {@link map} gives. */
  get first(): number {
    return Math.floor(this.#first / this.#clock.stride);
  }

  countPacket(): void {
    this.#clock.notePackets(++this.#packets);
  }

  /** `time` is not before that of the first change. */
  add(time: number, column: number, amount: number): void {
    const cell = this.#rowAt(time) + column;
    (this.#cells[cell] as number) += amount;
  }

  set(time: number, column: number, value: number): void {
    const cell = this.#rowAt(time) + column;
    this.#cells[cell] = value;
  }

  /** Gives each interval `weight` times the nanoseconds that it shares with a span of time. */
  spread(from: number, to: number, column: number, weight: number): void {
    for (let time = from; time < to; ) {
      const { interval } = this.#clock;
      const end = Math.min(to, (Math.floor(time / interval) + 1) * interval);
      this.add(time, column, weight * (end - time));
      time = end;
    }
  }

  /** One value for each interval that begins by `now`, from the row's cells and the nanoseconds of it that have passed. */
  map<Value>(now: number, toValue: (row: readonly number[], length: number) => Value): Value[] {
    const { stride } = this.#clock;
    const { first } = this;
    const interval = stride * this.#clock.interval;
    const cells = stride === 1 ? this.#cells : this.#merged(stride);
    const length = Math.min(cells.length / this.#width, Math.floor(now / interval) + 1 - first);
    return Array.from({ length }, (_, at) => {
      const passed = Math.min(interval, now - (first + at) * interval);
      return toValue(cells.slice(at * this.#width, (at + 1) * this.#width), passed || interval);
    });
  }

  /** Makes its rows those of an interval `factor` times as long. Returns how many it then has. */
  merge(factor: number): number {
    this.#cells = this.#merged(factor);
    this.#first = Math.floor(this.#first / factor);
    return this.#cells.length / this.#width;
  }

  #merged(factor: number): number[] {
    const width = this.#width;
    const merged: number[] = [];
    for (const [cell, value] of this.#cells.entries()) {
      const column = cell % width;
      const target =
        Math.floor((Math.floor(cell / width) + (this.#first % factor)) / factor) * width + column;
      const earlier = merged[target] ?? 0;
      merged[target] = column === this.#latestColumn ? value || earlier : earlier + value;
    }
    return merged;
  }

  #rowAt(time: number): number {
    for (;;) {
      const index = Math.floor(time / this.#clock.interval);
      if (this.#cells.length === 0) this.#first = index;
      const rows = this.#cells.length / this.#width;
      const more = index - this.#first + 1 - rows;
      if (more > 0 && !this.#clock.grant(rows, more, time)) continue;
      for (let cell = 0; cell < more * this.#width; cell++) this.#cells.push(0);
      return (index - this.#first) * this.#width;
    }
  }
}
