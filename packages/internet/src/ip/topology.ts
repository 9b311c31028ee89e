/** Counts a simulation's changes of addresses, links and routes, so that caches know when they are stale. */
export class Topology {
  version = 0;
}
