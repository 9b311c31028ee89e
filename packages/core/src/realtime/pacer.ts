import type { Scheduler } from "../scheduler/scheduler.js";
import { yieldToEventLoop } from "../scheduler/yield.js";
import type { Time } from "../units/time.js";
import type { EventSource, WallClock } from "./event-source.js";

// All in nanoseconds.
/** The host's timers come in whole milliseconds and can be one late, so they serve only for waits longer than this. */
const TIMER_MARGIN = 1.5e6;
/** Shorter waits are naps, between which sources are polled. */
const LONGEST_NAP = 100e3;
/** A nap overshoots by about this much, so the last of a wait is spent polling. */
const NAP_MARGIN = 100e3;
const LONGEST_SLEEP = 20e6;
const YIELD_INTERVAL = 2e6;
const EVENTS_PER_BATCH = 256;

/** Blocks the thread for a fraction of a millisecond. A browser's main thread may not, and polls instead. */
const nap: (nanoseconds: number) => void = (() => {
  try {
    const cell = new Int32Array(new SharedArrayBuffer(4));
    Atomics.wait(cell, 0, 1, 0);
    return (nanoseconds: number): void => void Atomics.wait(cell, 0, 0, nanoseconds / 1e6);
  } catch {
    return (): void => {};
  }
})();

/** What a real-time run asks of its simulator. */
export interface PacerHooks {
  readonly sources: ReadonlySet<EventSource>;
  readonly signal: AbortSignal | undefined;
  noteLag(lag: Time, now: Time): void;
  /** Called about 50 times a second. */
  tick(): void;
}

/** Runs events as the wall clock comes to them. */
export class Pacer implements WallClock {
  readonly #scheduler: Scheduler;
  readonly #hooks: PacerHooks;
  /** `performance.now()` at simulated time 0. */
  readonly #origin: number;
  #endSleep: (() => void) | undefined;
  #leadTime = 0;

  constructor(scheduler: Scheduler, hooks: PacerHooks) {
    this.#scheduler = scheduler;
    this.#hooks = hooks;
    this.#origin = performance.now() - scheduler.now / 1e6;
  }

  get now(): Time {
    return Math.floor((performance.now() - this.#origin) * 1e6) as Time;
  }

  wake(): void {
    this.#endSleep?.();
  }

  /** Returns true at the scheduler's limit or when nothing more can happen, and false if aborted. */
  async run(): Promise<boolean> {
    const { signal, tick } = this.#hooks;
    let tickAt = 0;
    while (!signal?.aborted) {
      const idleFor = this.#work();
      if (idleFor === undefined) return true;
      if (this.now >= tickAt) {
        tickAt = this.now + LONGEST_SLEEP;
        tick();
      }
      await (idleFor > 0 ? this.#sleep(idleFor) : yieldToEventLoop());
    }
    return false;
  }

  /** Works until the host is due a turn. Returns how long it may then sleep, or undefined if the run is over. */
  #work(): number | undefined {
    const scheduler = this.#scheduler;
    const yieldAt = this.now + YIELD_INTERVAL;
    for (let wall = this.now; wall < yieldAt; wall = this.now) {
      let due = this.#poll(false);
      if (due - wall > TIMER_MARGIN) due = this.#poll(true);
      const horizon = due === scheduler.limit ? wall : wall + this.#leadTime;
      if (due <= horizon) {
        if (due === scheduler.limit) return undefined;
        this.#hooks.noteLag(Math.max(0, wall - due) as Time, due as Time);
        scheduler.runEvents(EVENTS_PER_BATCH, horizon + 1);
        scheduler.leaveEvent();
      } else if (due === Number.POSITIVE_INFINITY && this.#hooks.sources.size === 0) {
        return undefined;
      } else if (due - wall > TIMER_MARGIN) {
        scheduler.advanceTo(wall);
        return Math.min(due - wall - TIMER_MARGIN, LONGEST_SLEEP);
      } else if (due - horizon > NAP_MARGIN) {
        nap(Math.min(due - horizon - NAP_MARGIN, LONGEST_NAP));
      }
    }
    return 0;
  }

  /** Returns when the next event or the limit is due. */
  #poll(isGoingToSleep: boolean): number {
    this.#leadTime = 0;
    for (const source of this.#hooks.sources) {
      source.poll(isGoingToSleep);
      this.#leadTime = Math.max(this.#leadTime, source.leadTime ?? 0);
    }
    return Math.min(this.#scheduler.nextTime(), this.#scheduler.limit);
  }

  #sleep(nanoseconds: number): Promise<void> {
    return new Promise((resolve: () => void): void => {
      const timer = setTimeout(() => this.wake(), nanoseconds / 1e6);
      this.#endSleep = (): void => {
        this.#endSleep = undefined;
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
