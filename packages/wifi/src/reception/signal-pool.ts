// The numbers at the start of each radio's block. Its signals follow, as start, end and power.
export const END = 0;
const LIMIT = 1;
export const HORIZON = 2;
const THRESHOLD = 3;
export const HEAD = 4;
const FIRST_SIGNALS = 4;

/**
 * The signals at all radios of a simulation, in one array. Most radios that a frame reaches only add it to their noise,
 * and in a large network each object that this touched was a cache miss.
 */
export class SignalPool {
  numbers = new Float64Array(1024);
  /** Where each radio's block begins. */
  readonly blocks: number[] = [];
  #used = 0;

  /** Returns a new radio's place. `threshold` is the sum, in milliwatts, from which {@link add} tells of it. */
  open(threshold: number): number {
    const block = this.#allocate(HEAD + 3 * FIRST_SIGNALS);
    this.numbers.set([block + HEAD, this.#used, Number.POSITIVE_INFINITY, threshold], block);
    return this.blocks.push(block) - 1;
  }

  /** Adds a signal, and forgets those that are over. Returns whether all together reach the radio's threshold. */
  add(place: number, start: number, end: number, power: number, now: number): boolean {
    const { numbers } = this;
    const block = this.blocks[place] as number;
    const horizon = Math.min(now, numbers[block + HORIZON] as number);
    const last = (numbers[block + END] as number) | 0;
    let sum = power;
    let kept = block + HEAD;
    for (let at = kept; at < last; at += 3) {
      if ((numbers[at + 1] as number) <= horizon) continue;
      numbers[kept] = numbers[at] as number;
      numbers[kept + 1] = numbers[at + 1] as number;
      numbers[kept + 2] = numbers[at + 2] as number;
      sum += numbers[at + 2] as number;
      kept += 3;
    }
    if (kept === numbers[block + LIMIT]) {
      this.#enlarge(place, kept - block);
      return this.add(place, start, end, power, now);
    }
    numbers[kept] = start;
    numbers[kept + 1] = end;
    numbers[kept + 2] = power;
    numbers[block + END] = kept + 3;
    return sum >= (numbers[block + THRESHOLD] as number);
  }

  #enlarge(place: number, size: number): void {
    const old = this.blocks[place] as number;
    const block = this.#allocate(2 * size - HEAD);
    this.numbers.copyWithin(block, old, old + size).set([block + size, this.#used], block);
    this.blocks[place] = block;
  }

  #allocate(size: number): number {
    this.#used += size;
    if (this.#used > this.numbers.length) {
      const numbers = new Float64Array(2 * this.#used);
      numbers.set(this.numbers);
      this.numbers = numbers;
    }
    return this.#used - size;
  }
}
