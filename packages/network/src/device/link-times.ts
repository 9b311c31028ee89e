/**
 * The times at which a simulation's transmissions end and arrive, in nanoseconds. As a field of a device or a link,
 * a time past 2.1 s would be an object of its own, and so one more cache miss at each hop.
 */
export class LinkTimes {
  values = new Float64Array(64);
  #length = 0;

  /** Returns the place of a new time, which is before all others. Places that are taken together share a cache line. */
  add(): number {
    if (this.#length === this.values.length) {
      const values = new Float64Array(2 * this.#length);
      values.set(this.values);
      this.values = values;
    }
    this.values[this.#length] = -1;
    return this.#length++;
  }
}
