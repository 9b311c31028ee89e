import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { heapState } from "@packetloom/core/node";
import type { Simulation } from "@packetloom/scenario";

/** What writing results takes, as measured: so many times what the run has gathered, and so many bytes besides. */
const WRITING = { files: { factor: 1, bytes: 0 }, page: { factor: 2, bytes: 300e6 } } as const;
const USABLE_SHARE = 0.85;

function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
}

/** Ends a run while there is still the memory to write its results. */
export class MemoryWatch {
  readonly #simulation: Simulation;
  /** The heap in use, in bytes, past which the results would not fit. */
  readonly #most: number;
  #collectAt: number;

  constructor(simulation: Simulation, hasPage: boolean) {
    const { factor, bytes } = hasPage ? WRITING.page : WRITING.files;
    const { used, limit } = heapState();
    this.#simulation = simulation;
    this.#most =
      used + Math.max(0.02 * limit, USABLE_SHARE * limit - used - Math.min(bytes, limit / 2)) / (1 + factor);
    this.#collectAt = this.#most;
  }

  /** Call it often. */
  check(): void {
    if (heapState().used < this.#collectAt) return;
    collectGarbage();
    const { used, limit, advice } = heapState();
    // Collecting is slow, so near the mark the garbage may pile up a little past it.
    this.#collectAt = Math.max(this.#most, used + 0.1 * (limit - used));
    if (used < this.#most) return;
    const { simulator } = this.#simulation;
    simulator.log.warn(
      "out-of-memory",
      `the run was ended early, since it would have run out of memory: it has too many flows or waiting packets. ${advice(2 * limit)}`,
    );
    simulator.stop();
  }
}
