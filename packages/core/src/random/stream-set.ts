import type { StreamId } from "./open-stream.js";
import type { RandomStream } from "./random-stream.js";

/**
 * The random streams of one model: one for each purpose. A stream is opened at its first draw, so a
 * field initialiser can ask for it before the model knows its simulation.
 */
export class StreamSet {
  readonly #open: (purpose: string, pinned: StreamId | undefined) => RandomStream;
  readonly #streams = new Map<string, RandomStream>();

  /** @param open Opens a stream at its beginning, as `Simulator.randomStream` does. */
  constructor(open: (purpose: string, pinned: StreamId | undefined) => RandomStream) {
    this.#open = open;
  }

  /** The stream for `purpose`, which goes on from its last draw. `pinned` is passed on when it is opened. */
  get(purpose: string, pinned?: StreamId): RandomStream {
    const key = pinned === undefined ? purpose : `${purpose}\0${JSON.stringify(pinned)}`;
    const known = this.#streams.get(key);
    if (known !== undefined) return known;
    let opened: RandomStream | undefined;
    const stream = {
      next: (): number => {
        opened ??= this.#open(purpose, pinned);
        return opened.next();
      },
    };
    this.#streams.set(key, stream);
    return stream;
  }
}
