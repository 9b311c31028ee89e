import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { heapState } from "@packetloom/core/node";
import type { Simulation } from "@packetloom/scenario";

/** What writing results takes, as measured: so many times the result or what the run has gathered, whichever is more, and so many bytes besides. */
const WRITING = { files: { factor: 1, bytes: 0 }, page: { factor: 2, bytes: 300e6 } } as const;
const USABLE_SHARE = 0.85;

function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
}

/** Ends a run while there is still the memory to write its results. */
export class MemoryWatch {
  readonly #simulation: Simulation;
  readonly #factor: number;
  /** The heap that the network took before it ran, in bytes. */
  readonly #before: number;
  /** What the run and its results may take besides, in bytes. */
  readonly #room: number;
  #collectAt = 0;

  constructor(simulation: Simulation, hasPage: boolean) {
    const { factor, bytes } = hasPage ? WRITING.page : WRITING.files;
    const { used, limit } = heapState();
    this.#simulation = simulation;
    this.#factor = factor;
    this.#before = used;
    this.#room = Math.max(0.02 * limit, USABLE_SHARE * limit - used - Math.min(bytes, limit / 2));
  }

  /** The heap in use, in bytes, past which the results would not fit. */
  get #most(): number {
    const besideResult = this.#room - this.#factor * this.#simulation.monitor.estimateResultBytes();
    return this.#before + Math.min(this.#room / (1 + this.#factor), besideResult);
  }

  /** Call it often. */
  check(): void {
    const most = this.#most;
    if (heapState().used < Math.max(most, this.#collectAt)) return;
    collectGarbage();
    const { used, limit, advice } = heapState();
    // Collecting is slow, so near the mark the garbage may pile up a little past it.
    this.#collectAt = used + 0.1 * (limit - used);
    if (used < most) return;
    const { simulator } = this.#simulation;
    simulator.log.warn(
      "out-of-memory",
      `the run was ended early, since it would have run out of memory: it has too many flows or waiting packets. ${advice(2 * limit)}`,
    );
    simulator.stop();
  }
}
