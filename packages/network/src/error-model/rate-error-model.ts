import {
  checkNumber,
  OptionSet,
  type RandomStream,
  type RandomVariable,
  type StreamId,
  UniformRandomVariable,
} from "@packetloom/core";
import { heldFor } from "../held-warnings.js";
import type { Packet } from "../packet/packet.js";
import { ErrorModel } from "./error-model.js";

/** What an error rate is counted in. */
export type ErrorUnit = "bit" | "byte" | "packet";

/** Options of a {@link RateErrorModel}. */
export interface RateErrorModelOptions {
  /** The chance that one unit is in error, from 0 to 1. */
  readonly rate: number;
  /** What the rate is counted in. There is no default, since a wrong guess is off by thousands. */
  readonly unit: ErrorUnit;
  /** Drawn once for each packet, which is lost if the value is below its chance of error. Default: uniform on 0..1. */
  readonly variable?: RandomVariable | undefined;
  /** Pins the model to a random stream. By default the stream is named after the model's device. */
  readonly stream?: StreamId | undefined;
}

const OPTIONS = new OptionSet<RateErrorModelOptions>("RateErrorModel", {
  rate: "other",
  unit: "other",
  variable: "other",
  stream: "other",
});

/** Loses each packet independently. One of n bits or bytes is lost with the chance 1 − (1 − rate)^n. */
export class RateErrorModel extends ErrorModel {
  /** What the rate is counted in. */
  readonly unit: ErrorUnit;
  readonly #variable: RandomVariable;
  readonly #streamId: StreamId | undefined;
  #stream: RandomStream | undefined;
  #rate = 0;

  constructor(input: RateErrorModelOptions) {
    super();
    OPTIONS.check(input, heldFor(this), new.target !== RateErrorModel);
    const { rate, unit, variable = new UniformRandomVariable(), stream } = input;
    if (unit !== "bit" && unit !== "byte" && unit !== "packet") {
      throw new RangeError(`unit must be "bit", "byte" or "packet", not ${JSON.stringify(unit)}`);
    }
    this.rate = rate;
    this.unit = unit;
    this.#variable = variable;
    this.#streamId = stream;
  }

  /** The chance that one unit is in error, from 0 to 1. It may be changed during a run. */
  get rate(): number {
    return this.#rate;
  }

  set rate(rate: number) {
    this.#rate = checkNumber("rate", rate, 0, 1);
  }

  protected override doCorrupt(packet: Packet): boolean {
    this.#stream ??= this.openStream("rate", this.#streamId);
    const draw = this.#variable.sample(this.#stream);
    if (this.unit === "packet") return draw < this.#rate;
    return draw < 1 - (1 - this.#rate) ** (this.unit === "bit" ? 8 * packet.size : packet.size);
  }
}
