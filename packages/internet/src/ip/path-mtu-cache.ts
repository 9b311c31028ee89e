import type { IpAddress } from "../address/ip-address.js";

/** RFC 8201 §4: after ten minutes, a larger size is tried again. */
const LIFETIME = 600e9;
const MOST_ENTRIES = 65536;

/** The MTUs that ICMP has reported for paths. Times are in nanoseconds. */
export class PathMtuCache {
  readonly #entries = new Map<IpAddress["key"], { readonly mtu: number; readonly expiresAt: number }>();

  get(destination: IpAddress, now: number): number {
    const entry = this.#entries.get(destination.key);
    return entry !== undefined && now < entry.expiresAt ? entry.mtu : Number.POSITIVE_INFINITY;
  }

  lower(destination: IpAddress, mtu: number, now: number): void {
    if (mtu >= this.get(destination, now)) return;
    if (this.#entries.size >= MOST_ENTRIES) this.#entries.delete(this.#entries.keys().next().value as string);
    this.#entries.set(destination.key, { mtu, expiresAt: now + LIFETIME });
  }
}
