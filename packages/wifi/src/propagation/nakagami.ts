import { checkNumber, OptionSet, type RandomStream } from "@packetloom/core";
import type { MobilityModel } from "@packetloom/mobility";
import { WIFI_DEFAULTS } from "../defaults.js";
import { PropagationModel } from "./propagation-model.js";

/** Options of a {@link NakagamiFading}. */
export interface NakagamiOptions {
  /** The shape, from 0.5. The default, 1, is Rayleigh fading; larger values fade less. */
  readonly m?: number | undefined;
}

const OPTIONS = new OptionSet<NakagamiOptions>("NakagamiFading", { m: "other" });

/** In dB. Fading gains more than this for under 0.2% of frames, and beyond such a reach it then only adds a trace to the noise. */
const LIKELY_GAIN = 10;

/** A gamma variable of scale 1, by Marsaglia and Tsang's method (2000). */
function drawGamma(shape: number, stream: RandomStream): number {
  if (shape === 1) return -Math.log(stream.next());
  if (shape < 1) return drawGamma(shape + 1, stream) * stream.next() ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const normal = Math.sqrt(-2 * Math.log(stream.next())) * Math.cos(2 * Math.PI * stream.next());
    const cube = (1 + normal / Math.sqrt(9 * d)) ** 3;
    if (cube > 0 && Math.log(stream.next()) < normal ** 2 / 2 + d - d * cube + d * Math.log(cube))
      return d * cube;
  }
}

/** Adds fast fading to another model: each frame's power at each receiver is drawn afresh, about that model's mean. */
export class NakagamiFading extends PropagationModel {
  readonly #mean: PropagationModel;
  readonly #shape: number;

  constructor(mean: PropagationModel, options: NakagamiOptions = {}) {
    super();
    if (typeof mean?.loss !== "function")
      throw new TypeError("NakagamiFading needs a model to fade first, such as new LogDistancePropagation()");
    OPTIONS.check(options, undefined, new.target !== NakagamiFading);
    this.#mean = mean;
    this.#shape = checkNumber("m", options.m ?? WIFI_DEFAULTS.nakagamiShape, 0.5);
  }

  override loss(distance: number, from: MobilityModel, to: MobilityModel): number {
    const gain = drawGamma(this.#shape, this.openStream("fading", from)) / this.#shape;
    return this.#mean.loss(distance, from, to) - 10 * Math.log10(gain);
  }

  override reach(loss: number): number {
    return this.#mean.reach(loss + LIKELY_GAIN);
  }
}
