import type { Address } from "../manet-routing.js";
import { WILLINGNESS } from "../wire/olsr.js";

/** What the choice of relays needs to know of a neighbour. */
export interface Candidate {
  readonly address: Address;
  readonly willingness: number;
  readonly reaches: ReadonlyMap<Address, unknown>;
}

/** RFC 3626 §8.3.1: few of the `candidates`, which between them reach every node that is two hops away. */
export function chooseRelays<T extends Candidate>(
  candidates: readonly T[],
  neighbours: readonly Candidate[],
): T[] {
  const near = new Set(neighbours.map(({ address }) => address));
  const offers = candidates
    .filter(({ willingness }) => willingness !== WILLINGNESS.never)
    .map((candidate) => ({
      candidate,
      far: [...candidate.reaches.keys()].filter((address) => !near.has(address)),
    }));
  /** How many candidates reach each node that is not covered yet. */
  const uncovered = new Map<Address, number>();
  for (const { far } of offers)
    for (const address of far) uncovered.set(address, (uncovered.get(address) ?? 0) + 1);
  const chosen = offers.filter(
    ({ candidate, far }) =>
      candidate.willingness === WILLINGNESS.always || far.some((address) => uncovered.get(address) === 1),
  );
  for (const { far } of chosen) for (const address of far) uncovered.delete(address);
  while (uncovered.size > 0) {
    const { offer } = offers
      .map((each) => ({ offer: each, gain: each.far.filter((address) => uncovered.has(address)).length }))
      .filter(({ gain }) => gain > 0)
      .reduce((best, next) => {
        const order =
          next.offer.candidate.willingness - best.offer.candidate.willingness ||
          next.gain - best.gain ||
          next.offer.far.length - best.offer.far.length;
        return order > 0 ? next : best;
      });
    chosen.push(offer);
    for (const address of offer.far) uncovered.delete(address);
  }
  return chosen.map(({ candidate }) => candidate);
}
