import { ExactSum } from "../statistics/exact-sum.js";
import { unboxed } from "../statistics/unboxed.js";

/** One flow at one probe: where its row begins in {@link Stations}. */
export type Station = number;

export const NO_STATION: Station = -1;

/** The probe's position among the monitor's. */
const PROBE = 0;
/** Where the flow's packets last went from here. They nearly always go there again, which spares a search. */
const NEXT = 1;
/** The flow's next station in order of creation. */
const SIBLING = 2;
const PACKETS = 3;
const BYTES = 4;
const DELAYS = 5;
const ROW = 6;

/**
 * The running counts of every flow at every probe, which are all that a monitor changes at a hop. They are rows of one
 * array, since in a large network each object on a packet's path is a cache miss, and so is each large number in one.
 */
export class Stations {
  #rows = new Float64Array(64 * ROW);
  #end = 0;
  /** The parts of sums of delays that their rows could not hold exactly. */
  readonly #carried = new Map<Station, ExactSum>();

  get length(): number {
    return this.#end / ROW;
  }

  /** The first station of a new flow. */
  add(probe: number): Station {
    if (this.#end === this.#rows.length) {
      // Room that is not written to takes no memory, while each old array does until a full collection.
      const rows = new Float64Array(4 * this.#end);
      rows.set(this.#rows);
      this.#rows = rows;
    }
    const station = this.#end;
    this.#end += ROW;
    this.#rows[station + PROBE] = probe;
    this.#rows[station + NEXT] = this.#rows[station + SIBLING] = NO_STATION;
    return station;
  }

  /** The station at `probe` for a packet that was last seen at `last`, by a search from its flow's `origin`. It is added if the flow has none there. */
  reach(last: Station, probe: number, origin: Station): Station {
    if (this.probeOf(last) === probe) return last;
    const found = this.#findOrAdd(probe, origin);
    this.#rows[last + NEXT] = found;
    return found;
  }

  /** Counts a packet that has been under way for `delay` nanoseconds. */
  count(station: Station, bytes: number, delay: number): void {
    const rows = this.#rows;
    (rows[station + PACKETS] as number)++;
    (rows[station + BYTES] as number) += bytes;
    if ((rows[station + DELAYS] as number) + delay > Number.MAX_SAFE_INTEGER) this.#carry(station);
    (rows[station + DELAYS] as number) += delay;
  }

  probeOf(station: Station): number {
    return (this.#rows[station + PROBE] as number) | 0;
  }

  nextOf(station: Station): Station {
    return (this.#rows[station + NEXT] as number) | 0;
  }

  siblingOf(station: Station): Station {
    return (this.#rows[station + SIBLING] as number) | 0;
  }

  packetsAt(station: Station): number {
    return unboxed(this.#rows[station + PACKETS] as number);
  }

  bytesAt(station: Station): number {
    return unboxed(this.#rows[station + BYTES] as number);
  }

  delaySumAt(station: Station): bigint {
    const low = BigInt(this.#rows[station + DELAYS] as number);
    const carried = this.#carried.get(station);
    return carried ? carried.value + low : low;
  }

  #findOrAdd(probe: number, origin: Station): Station {
    let station = origin;
    while (this.probeOf(station) !== probe) {
      if (this.siblingOf(station) === NO_STATION) {
        const added = this.add(probe);
        this.#rows[station + SIBLING] = added;
      }
      station = this.siblingOf(station);
    }
    return station;
  }

  #carry(station: Station): void {
    const carried = this.#carried.get(station) ?? new ExactSum();
    carried.add(this.#rows[station + DELAYS] as number);
    this.#carried.set(station, carried);
    this.#rows[station + DELAYS] = 0;
  }
}
