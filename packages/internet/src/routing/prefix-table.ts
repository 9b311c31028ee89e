import type { IpAddress } from "../address/ip-address.js";
import type { IpPrefix } from "../address/ip-prefix.js";

/** Finds the value of the longest prefix that holds an address, in one look-up for each length in use. */
export class PrefixTable<T> {
  /** Longest first. */
  readonly #levels: { readonly length: number; readonly values: Map<IpAddress["key"], T> }[] = [];

  /** The first value added for a network stays. */
  add(prefix: IpPrefix, value: T): void {
    let level = this.#levels.find(({ length }) => length === prefix.length);
    if (level === undefined) {
      level = { length: prefix.length, values: new Map() };
      this.#levels.push(level);
      this.#levels.sort((a, b) => b.length - a.length);
    }
    const { key } = prefix.network;
    if (!level.values.has(key)) level.values.set(key, value);
  }

  find(address: IpAddress): T | undefined {
    for (const { length, values } of this.#levels) {
      const value = values.get(address.masked(length).key);
      if (value !== undefined) return value;
    }
    return undefined;
  }
}
