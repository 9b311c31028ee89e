/** The most intervals that a time series may have. */
export const MOST_INTERVALS = 1_000_000;

/** Rows of sums, one for each interval from the first that was touched to the last. */
export class IntervalTable {
  /** In nanoseconds. */
  readonly interval: number;
  first = 0;
  readonly #width: number;
  readonly #cells: number[] = [];

  constructor(interval: number, width: number) {
    this.interval = interval;
    this.#width = width;
  }

  /** `time` is not before that of the first change. */
  add(time: number, column: number, amount: number): void {
    (this.#cells[this.#rowAt(time) + column] as number) += amount;
  }

  set(time: number, column: number, value: number): void {
    this.#cells[this.#rowAt(time) + column] = value;
  }

  /** Gives each interval `weight` times the nanoseconds that it shares with a span of time. */
  spread(from: number, to: number, column: number, weight: number): void {
    for (let time = from; time < to; ) {
      const end = Math.min(to, (Math.floor(time / this.interval) + 1) * this.interval);
      this.add(time, column, weight * (end - time));
      time = end;
    }
  }

  /** One value for each interval that begins by `now`, from the row's cells and the nanoseconds of it that have passed. */
  map<Value>(now: number, toValue: (row: readonly number[], length: number) => Value): Value[] {
    const count = Math.min(
      this.#cells.length / this.#width,
      Math.floor(now / this.interval) + 1 - this.first,
    );
    return Array.from({ length: count }, (_, at) => {
      const passed = Math.min(this.interval, now - (this.first + at) * this.interval);
      return toValue(this.#cells.slice(at * this.#width, (at + 1) * this.#width), passed || this.interval);
    });
  }

  #rowAt(time: number): number {
    const index = Math.floor(time / this.interval);
    if (this.#cells.length === 0) this.first = index;
    if (index - this.first >= MOST_INTERVALS)
      throw new RangeError(
        `a time series has passed ${MOST_INTERVALS} intervals; give the monitor a longer interval`,
      );
    const row = (index - this.first) * this.#width;
    while (this.#cells.length < row + this.#width) this.#cells.push(0);
    return row;
  }
}
