import { END, HEAD, HORIZON, type SignalPool } from "./signal-pool.js";

/** The signals that are on the air at one radio. Times are in nanoseconds, and powers in milliwatts. */
export class SignalLog {
  /** In the pool. */
  readonly place: number;
  readonly #pool: SignalPool;

  constructor(pool: SignalPool, threshold: number) {
    this.#pool = pool;
    this.place = pool.open(threshold);
  }

  /** Whether it holds one signal only. */
  get hasOne(): boolean {
    const block = this.#block;
    return this.#pool.numbers[block + END] === block + HEAD + 3;
  }

  /** Keeps the signals that go on past `time` even once they are over; with infinity, none. */
  keepFrom(time: number): void {
    this.#pool.numbers[this.#block + HORIZON] = time;
  }

  /** The sum of the signals that have begun by `begunBy`, and go on past `time`. */
  powerAt(time: number, begunBy: number = time): number {
    const { numbers } = this.#pool;
    const block = this.#block;
    let sum = 0;
    for (let at = block + HEAD, last = numbers[block + END] as number; at < last; at += 3)
      if ((numbers[at] as number) <= begunBy && (numbers[at + 1] as number) > time)
        sum += numbers[at + 2] as number;
    return sum;
  }

  /** The first time after `time` at which a signal begins or ends, or `limit` if that is sooner. */
  nextChange(time: number, limit: number): number {
    const { numbers } = this.#pool;
    const block = this.#block;
    let next = limit;
    for (let at = block + HEAD, last = numbers[block + END] as number; at < last; at += 3) {
      const change = (numbers[at] as number) > time ? (numbers[at] as number) : (numbers[at + 1] as number);
      if (change > time && change < next) next = change;
    }
    return next;
  }

  /** When the sum of the signals that have begun by `now` falls under `threshold`. */
  timeOfFallBelow(threshold: number, now: number): number {
    let time = now;
    while (this.powerAt(time, now) >= threshold) time = this.nextChange(time, Number.POSITIVE_INFINITY);
    return time;
  }

  get #block(): number {
    return this.#pool.blocks[this.place] as number;
  }
}
