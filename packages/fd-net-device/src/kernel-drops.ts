import { closeSync, readFileSync } from "node:fs";
import { native } from "./native.js";

/** Gives how many frames the kernel has dropped on their way to a descriptor; undefined if that cannot be told now. */
export type CountDrops = () => number | undefined;

/** Among the numbers of a line of /proc/net/dev: eight for receiving, and then bytes, packets, errors and drops. */
const SENDING_DROPS = 11;

/** What an interface has dropped in sending, from the text of a /proc/net/dev. */
export function sendingDropsIn(table: string, name: string): number | undefined {
  const line = table.split("\n").find((each) => each.trimStart().startsWith(`${name}:`));
  return line === undefined ? undefined : Number(line.split(":")[1]?.trim().split(/\s+/)[SENDING_DROPS]);
}

/** For a packet socket: what found its buffer full. */
export function socketDrops(descriptor: number): CountDrops {
  let total = 0;
  return (): number => {
    total += Math.max(0, native().countSocketDrops(descriptor));
    return total;
  };
}

/** For a TAP: what found its queue full, from now on. */
export function tapDrops(descriptor: number): CountDrops {
  const count = (): number | undefined => {
    const name = Buffer.alloc(16);
    const table = native().openTapCounters(descriptor, name);
    if (table < 0) return undefined;
    try {
      return sendingDropsIn(readFileSync(table, "utf8"), name.toString("utf8", 0, name.indexOf(0)));
    } finally {
      closeSync(table);
    }
  };
  const before = count() ?? 0;
  return (): number | undefined => {
    const total = count();
    return total === undefined ? undefined : total - before;
  };
}

/** An interface can vanish with its counters, so they are read while traffic flows. A queue overflows only when many frames come. */
const [FRAMES_BETWEEN_LOOKS, MILLISECONDS_BETWEEN_LOOKS] = [200, 100];

/** Keeps the last count of the kernel's drops that could be had. */
export class KernelDrops {
  #count: CountDrops | undefined;
  #known: number | undefined = 0;
  #framesAtLook = 0;
  #timeAtLook = 0;

  constructor(count: CountDrops) {
    this.#count = count;
  }

  /** @param frames How many have been read so far. */
  look(frames: number): number | undefined {
    if (this.#count === undefined) return this.#known;
    const mayHaveRisen = frames - this.#framesAtLook >= FRAMES_BETWEEN_LOOKS;
    this.#known = this.#count() ?? (mayHaveRisen && this.#known === 0 ? undefined : this.#known);
    this.#framesAtLook = frames;
    this.#timeAtLook = performance.now();
    return this.#known;
  }

  lookIfDue(frames: number): void {
    if (frames === this.#framesAtLook) return;
    const isBusy = frames - this.#framesAtLook >= FRAMES_BETWEEN_LOOKS || this.#known !== 0;
    if (isBusy && performance.now() - this.#timeAtLook >= MILLISECONDS_BETWEEN_LOOKS) this.look(frames);
  }

  /** Call it before the descriptor is closed. */
  close(frames: number): void {
    this.look(frames);
    this.#count = undefined;
  }
}
