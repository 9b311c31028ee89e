/** The signals that are on the air at one radio, and those that overlap the frame that it is receiving. */
export class SignalLog {
  /** Start and end in nanoseconds, and power in milliwatts, for each. */
  #rows = new Float64Array(12);
  #length = 0;

  /** Whether it holds one signal only. */
  get hasOne(): boolean {
    return this.#length === 3;
  }

  /** Adds a signal, and forgets those that ended by `horizon`. Returns the sum of all that it then holds. */
  add(start: number, end: number, power: number, horizon: number): number {
    let sum = power;
    let rows = this.#rows;
    let kept = 0;
    for (let at = 0; at < this.#length; at += 3) {
      if ((rows[at + 1] as number) <= horizon) continue;
      rows[kept] = rows[at] as number;
      rows[kept + 1] = rows[at + 1] as number;
      rows[kept + 2] = rows[at + 2] as number;
      sum += rows[at + 2] as number;
      kept += 3;
    }
    if (kept === rows.length) {
      this.#rows = new Float64Array(2 * kept);
      this.#rows.set(rows);
      rows = this.#rows;
    }
    rows[kept] = start;
    rows[kept + 1] = end;
    rows[kept + 2] = power;
    this.#length = kept + 3;
    return sum;
  }

  /** The sum of the signals that have begun by `begunBy`, and go on past `time`. */
  powerAt(time: number, begunBy: number = time): number {
    const rows = this.#rows;
    let sum = 0;
    for (let at = 0; at < this.#length; at += 3)
      if ((rows[at] as number) <= begunBy && (rows[at + 1] as number) > time) sum += rows[at + 2] as number;
    return sum;
  }

  /** The first time after `time` at which a signal begins or ends, or `limit` if that is sooner. */
  nextChange(time: number, limit: number): number {
    const rows = this.#rows;
    let next = limit;
    for (let at = 0; at < this.#length; at += 3) {
      const change = (rows[at] as number) > time ? (rows[at] as number) : (rows[at + 1] as number);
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
}
