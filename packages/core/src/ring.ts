/** A first-in, first-out list whose operations take constant time. */
export class Ring<T> {
  #items: (T | undefined)[] = [undefined, undefined];
  #head = 0;
  #length = 0;

  /** How many items it holds. */
  get length(): number {
    return this.#length;
  }

  /** Adds an item at the back. */
  push(item: T): void {
    if (this.#length === this.#items.length) this.#grow();
    this.#items[(this.#head + this.#length++) & (this.#items.length - 1)] = item;
  }

  /** Takes the item at the front. */
  shift(): T | undefined {
    if (this.#length === 0) return undefined;
    const items = this.#items;
    const item = items[this.#head];
    items[this.#head] = undefined;
    this.#head = (this.#head + 1) & (items.length - 1);
    this.#length--;
    return item;
  }

  /** The item `position` places from the front, left where it is. */
  peek(position = 0): T | undefined {
    return position < this.#length
      ? this.#items[(this.#head + position) & (this.#items.length - 1)]
      : undefined;
  }

  #grow(): void {
    const items: (T | undefined)[] = [];
    for (let position = 0; position < 2 * this.#length; position++) items.push(this.peek(position));
    this.#items = items;
    this.#head = 0;
  }
}
