import {
  checkNumber,
  OptionSet,
  type RandomStream,
  type RandomVariable,
  type StreamId,
  UniformRandomVariable,
} from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import { heldFor } from "../held-warnings.js";
import { ErrorModel } from "./error-model.js";

/** Options of a {@link BurstErrorModel}. */
export interface BurstErrorModelOptions {
  /** The chance that a burst starts with any one packet, from 0 to 1. */
  readonly rate: number;
  /** A burst's length in packets. Default: uniform on 1, 2, 3 and 4. */
  readonly size?: RandomVariable | undefined;
  /** Drawn once for each packet; a burst starts if the value is below the rate. Default: uniform on 0..1. */
  readonly variable?: RandomVariable | undefined;
  /** Starts both variables on this one stream, as ns-3 does. By default each has a stream of its own. */
  readonly stream?: StreamId | undefined;
}

const OPTIONS = new OptionSet<BurstErrorModelOptions>("BurstErrorModel", {
  rate: "other",
  size: "other",
  variable: "other",
  stream: "other",
});

/** Loses runs of packets. A burst that starts inside another takes its place. */
export class BurstErrorModel extends ErrorModel {
  readonly #size: RandomVariable;
  readonly #variable: RandomVariable;
  readonly #streamId: StreamId | undefined;
  #startStream: RandomStream | undefined;
  #sizeStream: RandomStream | undefined;
  #rate = 0;
  #remaining = 0;

  constructor(input: BurstErrorModelOptions) {
    super();
    OPTIONS.check(input, heldFor(this), new.target !== BurstErrorModel);
    const { rate, size, variable, stream } = input;
    this.rate = rate;
    this.#size =
      size ??
      new UniformRandomVariable({ min: NETWORK_DEFAULTS.burst.minSize, max: NETWORK_DEFAULTS.burst.maxSize });
    this.#variable = variable ?? new UniformRandomVariable();
    this.#streamId = stream;
  }

  /** The chance that a burst starts with any one packet, from 0 to 1. It may be changed during a run. */
  get rate(): number {
    return this.#rate;
  }

  set rate(rate: number) {
    this.#rate = checkNumber("rate", rate, 0, 1);
  }

  protected override doCorrupt(): boolean {
    this.#startStream ??= this.openStream("burst-start", this.#streamId);
    if (this.#variable.sample(this.#startStream) < this.#rate) {
      this.#sizeStream ??= this.openStream("burst-size", this.#streamId);
      this.#remaining = this.#size.sampleInteger(this.#sizeStream);
    }
    if (this.#remaining <= 0) return false;
    this.#remaining--;
    return true;
  }

  protected override doReset(): void {
    this.#remaining = 0;
  }
}
