import { checkNumber, OptionSet, type RandomStream, type StreamId } from "@packetloom/core";
import { heldFor } from "../held-warnings.js";
import type { Packet } from "../packet/packet.js";
import { ErrorModel } from "./error-model.js";

/** Options of a {@link BitFlipErrorModel}. */
export interface BitFlipErrorModelOptions {
  /** The chance that any one bit is flipped, from 0 to 1. */
  readonly rate: number;
  /** Pins the model to a random stream. */
  readonly stream?: StreamId | undefined;
}

const OPTIONS = new OptionSet<BitFlipErrorModelOptions>("BitFlipErrorModel", {
  rate: "other",
  stream: "other",
});

/**
 * Flips bits, and loses nothing itself. A frame that it hits becomes bytes, which each layer decodes and
 * checks as it would a real one, so damage that the checksums miss reaches the application.
 */
export class BitFlipErrorModel extends ErrorModel {
  readonly #rate: number;
  readonly #streamId: StreamId | undefined;
  #stream: RandomStream | undefined;

  constructor(input: BitFlipErrorModelOptions) {
    super();
    OPTIONS.check(input, heldFor(this), new.target !== BitFlipErrorModel);
    const { rate, stream } = input;
    this.#rate = checkNumber("rate", rate, 0, 1);
    this.#streamId = stream;
  }

  protected override doCorrupt(packet: Packet): boolean {
    const bits = 8 * packet.size;
    let bit = this.#soundBits();
    if (bit >= bits) return false;
    const bytes = Uint8Array.from(packet.toBytes());
    for (; bit < bits; bit += 1 + this.#soundBits())
      bytes[bit >> 3] = (bytes[bit >> 3] as number) ^ (0x80 >> (bit & 7));
    packet.setContents(bytes);
    return false;
  }

  /** How many bits come before the next flip: a geometric variable, so that a sound frame costs one draw. */
  #soundBits(): number {
    this.#stream ??= this.openStream("bit-flip", this.#streamId);
    return Math.floor(Math.log(this.#stream.next()) / Math.log1p(-this.#rate));
  }
}
