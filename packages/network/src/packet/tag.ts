/** A key under which packets carry a value of type `T`. Tags take no room on the wire. */
export class TagKey<T> {
  /** For messages only: two keys with one name are still two keys. */
  readonly name: string;
  /** Ties the key to its type for the compiler. It is never set. */
  declare readonly valueType?: T;

  constructor(name: string) {
    this.name = name;
  }
}

/** Marks a routing protocol's own packets. A monitor totals them as overhead, and keeps them out of its flows. */
export const ROUTING_MESSAGE: TagKey<true> = new TagKey<true>("routing message");
