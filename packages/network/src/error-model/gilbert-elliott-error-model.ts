import { checkNumber, OptionSet, type RandomStream, type StreamId } from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import { heldFor } from "../held-warnings.js";
import { ErrorModel } from "./error-model.js";

/** Options of a {@link GilbertElliottErrorModel}. All chances are for one packet, from 0 to 1. */
export interface GilbertElliottErrorModelOptions {
  /** The chance of going from the good state to the bad one. */
  readonly goodToBad: number;
  /** The chance of going back. */
  readonly badToGood: number;
  /** The chance of loss in the good state. Default 0. */
  readonly goodLoss?: number | undefined;
  /** The chance of loss in the bad state. Default 1. */
  readonly badLoss?: number | undefined;
  /** Pins the model to a random stream. */
  readonly stream?: StreamId | undefined;
}

const OPTIONS = new OptionSet<GilbertElliottErrorModelOptions>("GilbertElliottErrorModel", {
  goodToBad: "other",
  badToGood: "other",
  goodLoss: "other",
  badLoss: "other",
  stream: "other",
});

/** Bursty loss from a two-state Markov chain. It starts in the good state, and may change state before each packet. */
export class GilbertElliottErrorModel extends ErrorModel {
  readonly #good: { readonly leave: number; readonly loss: number };
  readonly #bad: { readonly leave: number; readonly loss: number };
  readonly #streamId: StreamId | undefined;
  #stream: RandomStream | undefined;
  #isBad = false;

  constructor(input: GilbertElliottErrorModelOptions) {
    super();
    OPTIONS.check(input, heldFor(this), new.target !== GilbertElliottErrorModel);
    const {
      goodToBad,
      badToGood,
      goodLoss = NETWORK_DEFAULTS.gilbertElliott.goodLoss,
      badLoss = NETWORK_DEFAULTS.gilbertElliott.badLoss,
      stream,
    } = input;
    this.#good = {
      leave: checkNumber("goodToBad", goodToBad, 0, 1),
      loss: checkNumber("goodLoss", goodLoss, 0, 1),
    };
    this.#bad = {
      leave: checkNumber("badToGood", badToGood, 0, 1),
      loss: checkNumber("badLoss", badLoss, 0, 1),
    };
    this.#streamId = stream;
  }

  protected override doCorrupt(): boolean {
    this.#stream ??= this.openStream("gilbert-elliott", this.#streamId);
    if (this.#stream.next() < (this.#isBad ? this.#bad : this.#good).leave) this.#isBad = !this.#isBad;
    return this.#stream.next() < (this.#isBad ? this.#bad : this.#good).loss;
  }

  protected override doReset(): void {
    this.#isBad = false;
  }
}
