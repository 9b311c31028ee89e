import type { Simulator } from "@packetloom/core";

/** What an async application's waits are rejected with at its stop time, so that its `finally` blocks run. */
export class StoppedError extends Error {
  override readonly name = "StoppedError";
}

/** The suspended calls of one async application. */
export class Waiters {
  readonly #simulator: Simulator;
  readonly #rejecters = new Set<(error: Error) => void>();
  #stopped: StoppedError | undefined;

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
  }

  /** Suspends until the function that `begin` is given is called, from an event. The caller goes on before the next event. */
  wait(begin: (wake: () => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#stopped) throw this.#stopped;
      begin(() => {
        this.#rejecters.delete(reject);
        resolve();
        this.#simulator.yieldToPromises();
      });
      this.#rejecters.add(reject);
    });
  }

  stop(): void {
    this.#stopped = new StoppedError("the application has reached its stop time");
    for (const reject of this.#rejecters) reject(this.#stopped);
    this.#rejecters.clear();
    this.#simulator.yieldToPromises();
  }
}

/** Something that may have changed, for which any number of calls can wait. */
export class Condition {
  readonly #waiters: Waiters;
  readonly #wakers: (() => void)[] = [];

  constructor(waiters: Waiters) {
    this.#waiters = waiters;
  }

  async until(isMet: () => boolean): Promise<void> {
    while (!isMet()) await this.#waiters.wait((wake) => this.#wakers.push(wake));
  }

  readonly notify = (): void => {
    for (const wake of this.#wakers.splice(0)) wake();
  };
}
