import type { RandomStream } from "./random-stream.js";

/**
 * A probability distribution. It holds no stream of its own: whoever samples it brings one, so a
 * variable can be given to many models without tying their numbers together.
 */
export abstract class RandomVariable {
  /** Draws a value, using numbers from `stream`. */
  abstract sample(stream: RandomStream): number;

  /** Draws a whole number: by default {@link sample} without its fraction. */
  sampleInteger(stream: RandomStream): number {
    return Math.trunc(this.sample(stream));
  }
}
