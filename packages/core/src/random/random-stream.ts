/** A repeatable sequence of random numbers. Get one from `Simulator.randomStream`. */
export interface RandomStream {
  /** The next number: uniform, above 0 and below 1. */
  next(): number;
}
