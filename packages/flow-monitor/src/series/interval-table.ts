import { formatTime, type Time, type WarningSink } from "@packetloom/core";
import { count } from "../format/text-layout.js";

/** The most intervals that a time series may have. */
export const MOST_INTERVALS = 1_000_000;
/** The most that all series of one monitor may have together. That many take about 1 GB to write. */
const MOST_IN_ALL = 4_000_000;

/** The interval that a monitor's series share. It doubles whenever they would grow past their limits. */
export class SeriesClock {
  /** In nanoseconds. */
  interval: number;
  readonly #asked: number;
  readonly #tables: IntervalTable[] = [];
  #rows = 0;

  constructor(interval: number) {
    this.interval = interval;
    this.#asked = interval;
  }

  add(table: IntervalTable): void {
    this.#tables.push(table);
  }

  /** Grants a table of `rows` rows `more`. Returns false if it has doubled the interval instead. */
  grant(rows: number, more: number): boolean {
    // A table's first two rows cannot be merged away, however long the interval.
    const isTooMany = this.#rows + more > MOST_IN_ALL && this.#rows + more > 3 * this.#tables.length;
    if (rows + more <= MOST_INTERVALS && !isTooMany) {
      this.#rows += more;
      return true;
    }
    this.interval *= 2;
    this.#rows = this.#tables.reduce((total, table) => total + table.mergePairs(), 0);
    return false;
  }

  warnIfCoarsened(sink: WarningSink): void {
    if (this.interval === this.#asked) return;
    sink.warn(
      "series-coarsened",
      `the time series have an interval of ${formatTime(this.interval as Time, 6)} in place of ${formatTime(this.#asked as Time, 6)}, since one holds at most ${count(MOST_INTERVALS)} intervals, and all together ${count(MOST_IN_ALL)}; ask for a longer interval, or run for less time`,
    );
  }
}

/** Rows of sums, one for each interval from the first that was touched to the last. */
export class IntervalTable {
  first = 0;
  readonly #clock: SeriesClock;
  readonly #width: number;
  readonly #latestColumn: number | undefined;
  #cells: number[] = [];

  /** @param latestColumn One that holds the latest value, and no sum. */
  constructor(clock: SeriesClock, width: number, latestColumn?: number) {
    this.#clock = clock;
    this.#width = width;
    this.#latestColumn = latestColumn;
    clock.add(this);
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
    const { interval } = this.#clock;
    const length = Math.min(this.#cells.length / this.#width, Math.floor(now / interval) + 1 - this.first);
    return Array.from({ length }, (_, at) => {
      const passed = Math.min(interval, now - (this.first + at) * interval);
      return toValue(this.#cells.slice(at * this.#width, (at + 1) * this.#width), passed || interval);
    });
  }

  /** Makes its rows those of an interval twice as long. Returns how many it then has. */
  mergePairs(): number {
    const width = this.#width;
    const merged: number[] = [];
    for (const [cell, value] of this.#cells.entries()) {
      const column = cell % width;
      const target = ((Math.floor(cell / width) + (this.first % 2)) >> 1) * width + column;
      const earlier = merged[target] ?? 0;
      merged[target] = column === this.#latestColumn ? value || earlier : earlier + value;
    }
    this.first = Math.floor(this.first / 2);
    this.#cells = merged;
    return merged.length / width;
  }

  #rowAt(time: number): number {
    for (;;) {
      const index = Math.floor(time / this.#clock.interval);
      if (this.#cells.length === 0) this.first = index;
      const rows = this.#cells.length / this.#width;
      const more = index - this.first + 1 - rows;
      if (more > 0 && !this.#clock.grant(rows, more)) continue;
      for (let cell = 0; cell < more * this.#width; cell++) this.#cells.push(0);
      return (index - this.first) * this.#width;
    }
  }
}
