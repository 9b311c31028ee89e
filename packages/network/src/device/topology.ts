/** Counts a simulation's changes of links, addresses and routes. Get it with `simulator.shared(Topology)`. */
export class Topology {
  /** Whatever caches routes compares this with the value that it saw last. Whatever changes them adds one. */
  version = 0;
}
