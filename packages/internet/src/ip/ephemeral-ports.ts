const FIRST = 49152;
const COUNT = 65536 - FIRST;

/** Hands out the dynamic ports of RFC 6335 §6 in a circle, starting at 49153 as ns-3 does. */
export class EphemeralPorts {
  #last = 0;

  /** The next port that passes `isFree`, if any does. */
  take(isFree: (port: number) => boolean): number | undefined {
    for (let tries = 0; tries < COUNT; tries++) {
      this.#last = (this.#last + 1) % COUNT;
      if (isFree(FIRST + this.#last)) return FIRST + this.#last;
    }
    return undefined;
  }
}
