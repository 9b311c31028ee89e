import type { Time } from "../units/time.js";

/** The wall clock of a real-time run. */
export interface WallClock {
  /** The simulated time that it is now on the wall clock, in nanoseconds. */
  readonly now: Time;
  /** Ends the run's sleep, so that it polls its sources. */
  wake(): void;
}

/** Something outside the simulation that makes events, such as a real device. Add it with `Simulator.addEventSource`. */
export interface EventSource {
  /**
   * How much earlier than the wall clock it would have events run, in nanoseconds. A source that asks for
   * this holds its output back until the right moment, and so keeps the time spent computing out of the delays.
   */
  readonly leadTime?: Time;
  /** Called when a real-time run begins, or when the source is added during one. */
  connect(clock: WallClock): void;
  /**
   * Called often, between events, to schedule what has arrived. If `isGoingToSleep` is set, the source
   * must call the clock's `wake` when the next thing arrives.
   */
  poll(isGoingToSleep: boolean): void;
  /** Called when that run ends, or when the source is removed during it. */
  disconnect(): void;
}
