import type { Node } from "@packetloom/network";
import type { Framing } from "./native.js";

/** Where a reader's findings go. Each call is an event of the simulation, and they come in the order of the frames. */
export interface FrameSink {
  readonly node: Node;
  /** A frame longer than the reader's `frameSize` has been cut to one byte more. The bytes are the sink's to keep. With `isSummed`, we computed its checksum. */
  frameArrived(bytes: Uint8Array, isSummed: boolean): void;
  /** A frame was read while the queue was full. */
  frameDropped(): void;
  /** No more will come. `failure` is a negative errno. */
  readingEnded(failure: number): void;
  /** Called between batches of events in a real-time run, and as that ends. Unlike the others, this is no event. */
  betweenEvents(): void;
  /** The kernel had frames that it could not pass on. This is no event either. */
  framesRefused(count: number): void;
}

/** What a reader reads. */
export interface ReaderSettings {
  readonly descriptor: number;
  readonly framing: Framing;
  /** The longest sound frame, in bytes. */
  readonly frameSize: number;
  /** How many frames may wait for the simulation. */
  readonly capacity: number;
}
