/** Makes names unique by numbering their repeats, so that a name does not depend on unrelated entries. */
export class Occurrences {
  readonly #counts = new Map<string, number>();

  nameFor(...parts: readonly string[]): string {
    const name = JSON.stringify(parts);
    const count = this.#counts.get(name) ?? 0;
    this.#counts.set(name, count + 1);
    return `${name}#${count}`;
  }
}
