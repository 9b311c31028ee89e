import { formatTime, type Time, type WarningSink } from "@packetloom/core";
import { count } from "../format/text-layout.js";

/** The most intervals that a time series may have. */
export const MOST_INTERVALS = 1_000_000;
/** The most that all series of one monitor may have together. That many take about 1 GB to write. */
const MOST_IN_ALL = 4_000_000;
/** Intervals of 2 cannot be merged into ones of 5. So fitted series are kept at a power of ten, and merged by one of these when read. */
const ROUND_STRIDES = [1, 2, 5];
/** With fewer packets in an interval, a fitted series would show single packets, and not a rate. */
const FEWEST_PACKETS = 8;
/** However few packets there are, a fitted series may have this many intervals. */
const ALWAYS_ALLOWED = 25;

/** What the clock needs of a table. */
interface Mergeable {
  /** Makes one row of each `factor` rows, and returns how many it then has. */
  merge(factor: number): number;
}

/** The interval that a monitor's series share. It grows whenever they would pass their limits. */
export class SeriesClock {
  /** What one row covers, in nanoseconds. */
  interval: number;
  readonly #asked: number;
  /** If the series are to fit the traffic, the most intervals that this may span. */
  readonly #fit: number | undefined;
  readonly #tables: Mergeable[] = [];
  #rows = 0;
  #earliest = Number.POSITIVE_INFINITY;
  #latest = 0;
  #mostPackets = 0;

  constructor(interval: number, fit: number | undefined) {
    this.interval = interval;
    this.#asked = interval;
    this.#fit = fit;
  }

  /** How many rows make one interval of a result. */
  get stride(): number {
    if (this.#fit === undefined) return 1;
    const fit = Math.min(this.#fit, Math.max(ALWAYS_ALLOWED, this.#mostPackets / FEWEST_PACKETS));
    for (let power = 1; ; power *= 10) {
      const stride = ROUND_STRIDES.find((each) => this.#spanIn(each * power * this.interval) <= fit);
      if (stride !== undefined) return stride * power;
    }
  }

  /** How many intervals all series have together. */
  get intervalsInAll(): number {
    return this.#rows / this.stride;
  }

  /** Hears how many packets one flow or link has had so far. */
  notePackets(packets: number): void {
    if (packets > this.#mostPackets) this.#mostPackets = packets;
  }

  add(table: Mergeable): void {
    this.#tables.push(table);
  }

  /** Grants a table of `rows` rows `more`, to reach `time`. Returns false if it has lengthened the interval instead. */
  grant(rows: number, more: number, time: number): boolean {
    this.#earliest = Math.min(this.#earliest, time);
    this.#latest = Math.max(this.#latest, time);
    // A table's first two rows cannot be merged away, however long the interval.
    const isTooMany = this.#rows + more > MOST_IN_ALL && this.#rows + more > 3 * this.#tables.length;
    const isTooLong = this.#fit !== undefined && this.#spanIn(5 * this.interval) > this.#fit;
    if (rows + more <= MOST_INTERVALS && !isTooMany && !isTooLong) {
      this.#rows += more;
      return true;
    }
    const factor = this.#fit === undefined ? 2 : 10;
    this.interval *= factor;
    this.#rows = this.#tables.reduce((total, table) => total + table.merge(factor), 0);
    return false;
  }

  warnIfCoarsened(sink: WarningSink): void {
    if (this.interval === this.#asked || this.#fit !== undefined) return;
    sink.warn(
      "series-coarsened",
      `the time series have an interval of ${formatTime(this.interval as Time, 6)} in place of ${formatTime(this.#asked as Time, 6)}, since one holds at most ${count(MOST_INTERVALS)} intervals, and all together ${count(MOST_IN_ALL)}; ask for a longer interval, or run for less time`,
    );
  }

  /** How many intervals of that length reach from the first traffic to the last. */
  #spanIn(interval: number): number {
    return Math.floor(this.#latest / interval) - Math.floor(this.#earliest / interval) + 1;
  }
}
