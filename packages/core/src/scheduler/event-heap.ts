/** Returns a copy of `array` with twice the room. */
export function doubled<T extends Float64Array | Int32Array | Uint8Array>(array: T): T {
  const bigger = new (array.constructor as new (length: number) => T)(array.length * 2);
  bigger.set(array);
  return bigger;
}

/** A binary min-heap of integer tickets, ordered by time and then by sequence number. */
export class EventHeap {
  #times = new Float64Array(64);
  #sequences = new Float64Array(64);
  #tickets = new Int32Array(64);
  #length = 0;
  // Most events schedule a successor. Leaving the root vacant for it saves one of two sifts.
  #rootIsVacant = false;

  get size(): number {
    return this.#rootIsVacant ? this.#length - 1 : this.#length;
  }

  /** The least entry's time. This and the next two are valid after {@link settle} returns true. */
  get firstTime(): number {
    return this.#times[0] as number;
  }

  get firstSequence(): number {
    return this.#sequences[0] as number;
  }

  get firstTicket(): number {
    return this.#tickets[0] as number;
  }

  /** Brings the least entry to the front. Returns false if there is none. */
  settle(): boolean {
    if (this.#rootIsVacant) {
      this.#rootIsVacant = false;
      const last = --this.#length;
      this.#sinkFrom(0, last);
    }
    return this.#length > 0;
  }

  removeFirst(): void {
    this.#rootIsVacant = true;
  }

  push(time: number, sequence: number, ticket: number): void {
    // The entry waits in the spare place past the end: passing a double to a call would box it.
    const spare = this.#length;
    this.#times[spare] = time;
    this.#sequences[spare] = sequence;
    this.#tickets[spare] = ticket;
    if (this.#rootIsVacant) {
      this.#rootIsVacant = false;
      this.#sinkFrom(0, spare);
    } else {
      this.#append();
    }
  }

  /** Keeps only the entries whose ticket passes `keep`, in linear time. */
  retain(keep: (ticket: number) => boolean): void {
    this.settle();
    let kept = 0;
    for (let at = 0; at < this.#length; at++) {
      if (!keep(this.#tickets[at] as number)) continue;
      this.#times[kept] = this.#times[at] as number;
      this.#sequences[kept] = this.#sequences[at] as number;
      this.#tickets[kept++] = this.#tickets[at] as number;
    }
    this.#length = kept;
    for (let at = (kept >> 1) - 1; at >= 0; at--) this.#sinkFrom(at, at);
  }

  #append(): void {
    const times = this.#times;
    const sequences = this.#sequences;
    const tickets = this.#tickets;
    let hole = this.#length++;
    const time = times[hole] as number;
    const sequence = sequences[hole] as number;
    const ticket = tickets[hole] as number;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const parentTime = times[parent] as number;
      if (parentTime < time || (parentTime === time && (sequences[parent] as number) < sequence)) break;
      times[hole] = parentTime;
      sequences[hole] = sequences[parent] as number;
      tickets[hole] = tickets[parent] as number;
      hole = parent;
    }
    times[hole] = time;
    sequences[hole] = sequence;
    tickets[hole] = ticket;
    if (this.#length === times.length) {
      this.#times = doubled(times);
      this.#sequences = doubled(sequences);
      this.#tickets = doubled(tickets);
    }
  }

  /** Puts the entry that is stored at `source` into the subtree whose root is `start`. */
  #sinkFrom(start: number, source: number): void {
    const times = this.#times;
    const sequences = this.#sequences;
    const tickets = this.#tickets;
    const length = this.#length;
    const time = times[source] as number;
    const sequence = sequences[source] as number;
    const ticket = tickets[source] as number;
    let hole = start;
    for (let child = 2 * hole + 1; child < length; child = 2 * hole + 1) {
      if (child + 1 < length) {
        const left = times[child] as number;
        const right = times[child + 1] as number;
        // Adding the comparison spares a branch that the processor would guess wrong half the time.
        if (left !== right) child += +(right < left);
        else child += +((sequences[child + 1] as number) < (sequences[child] as number));
      }
      const childTime = times[child] as number;
      if (time < childTime || (time === childTime && sequence < (sequences[child] as number))) break;
      times[hole] = childTime;
      sequences[hole] = sequences[child] as number;
      tickets[hole] = tickets[child] as number;
      hole = child;
    }
    times[hole] = time;
    sequences[hole] = sequence;
    tickets[hole] = ticket;
  }
}
