/** What the index needs of a journey. */
interface Indexed {
  readonly uid: number;
  readonly record: { readonly flow: { readonly classifier: { readonly tag: object } } };
}

/** The unfinished journeys that go under one tag, by their packets' uids. */
export class UidIndex<Journey extends Indexed> {
  readonly #tag: object;
  readonly #journeys = new Map<number, Journey>();

  constructor(tag: object, journeys: readonly Journey[]) {
    this.#tag = tag;
    for (const journey of journeys) this.add(journey);
  }

  add(journey: Journey): void {
    if (journey.uid >= 0 && journey.record.flow.classifier.tag === this.#tag)
      this.#journeys.set(journey.uid, journey);
  }

  delete(journey: Journey): void {
    if (this.#journeys.get(journey.uid) === journey) this.#journeys.delete(journey.uid);
  }

  get(uid: number): Journey | undefined {
    return this.#journeys.get(uid);
  }
}
