/** A sum of whole numbers that stays exact past 2^53, with no `bigint` arithmetic on the way there. */
export class ExactSum {
  #low = 0;
  #carried = 0n;

  get value(): bigint {
    return this.#carried + BigInt(this.#low);
  }

  add(amount: number): void {
    const sum = this.#low + amount;
    if (sum <= Number.MAX_SAFE_INTEGER) {
      this.#low = sum;
    } else {
      this.#carried += BigInt(this.#low);
      this.#low = amount;
    }
  }
}
