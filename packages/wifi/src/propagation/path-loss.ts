import { checkNumber, checkPositive, OptionSet } from "@packetloom/core";
import type { MobilityModel } from "@packetloom/mobility";
import { WIFI_DEFAULTS } from "../defaults.js";
import { PropagationModel, SPEED_OF_LIGHT } from "./propagation-model.js";

/** Options of a {@link LogDistancePropagation}. */
export interface LogDistanceOptions {
  /** 2 is free space, and 3 to 4 is typical indoors. Default 3. */
  readonly exponent?: number | undefined;
  /** The loss at one metre and less, in dB. Default 46.6777, which is that of free space at 5.15 GHz. */
  readonly referenceLoss?: number | undefined;
}

const LOG_DISTANCE = new OptionSet<LogDistanceOptions>("LogDistancePropagation", {
  exponent: "other",
  referenceLoss: "other",
});

/** Power falls with a power of the distance. */
export class LogDistancePropagation extends PropagationModel {
  readonly #exponent: number;
  readonly #referenceLoss: number;

  constructor(options: LogDistanceOptions = {}) {
    super();
    LOG_DISTANCE.check(options, undefined, new.target !== LogDistancePropagation);
    const { logDistance } = WIFI_DEFAULTS;
    this.#exponent = checkPositive("exponent", options.exponent ?? logDistance.exponent);
    this.#referenceLoss = checkNumber("referenceLoss", options.referenceLoss ?? logDistance.referenceLoss, 0);
  }

  // A subclass with a loss of its own may add chance or gain, so this and the reach no longer hold for it.
  override get isSteady(): boolean {
    return this.loss === LogDistancePropagation.prototype.loss;
  }

  override loss(distance: number, _from: MobilityModel, _to: MobilityModel): number {
    return this.#referenceLoss + 10 * this.#exponent * Math.log10(Math.max(1, distance));
  }

  override reach(loss: number): number {
    if (this.loss !== LogDistancePropagation.prototype.loss) return super.reach(loss);
    return 10 ** ((loss - this.#referenceLoss) / (10 * this.#exponent));
  }
}

/** Options of a {@link FriisPropagation}. */
export interface FriisOptions {
  /** In hertz. Default 5.15e9. */
  readonly frequency?: number | undefined;
}

const FRIIS = new OptionSet<FriisOptions>("FriisPropagation", { frequency: "other" });

/** Free space, between antennas with no gain (Friis, 1946). */
export class FriisPropagation extends PropagationModel {
  /** @internal In metres. */
  protected readonly wavelength: number;

  constructor(options: FriisOptions = {}) {
    super();
    FRIIS.check(options, undefined, new.target !== FriisPropagation);
    const frequency = options.frequency ?? WIFI_DEFAULTS.frequency;
    this.wavelength = SPEED_OF_LIGHT / checkNumber("frequency, in hertz,", frequency, 1e6, 1e12);
  }

  override get isSteady(): boolean {
    return this.loss === FriisPropagation.prototype.loss;
  }

  override loss(distance: number, _from: MobilityModel, _to: MobilityModel): number {
    return Math.max(0, 20 * Math.log10((4 * Math.PI * distance) / this.wavelength));
  }

  override reach(loss: number): number {
    // Two rays never give more than one does in free space.
    if (this.loss !== FriisPropagation.prototype.loss && this.loss !== TwoRayPropagation.prototype.loss)
      return super.reach(loss);
    return (this.wavelength / (4 * Math.PI)) * 10 ** (loss / 20);
  }
}

/** Options of a {@link TwoRayPropagation}. */
export interface TwoRayOptions extends FriisOptions {
  /** How far each antenna is above its node's position, in metres. Default 1.5. */
  readonly antennaHeight?: number | undefined;
}

const TWO_RAY = new OptionSet<TwoRayOptions>("TwoRayPropagation", {
  frequency: "other",
  antennaHeight: "other",
});

/** Free space nearby. Farther off, the ray that the ground reflects cancels the direct one, and power falls with the fourth power of distance. */
export class TwoRayPropagation extends FriisPropagation {
  readonly #antennaHeight: number;

  constructor(options: TwoRayOptions = {}) {
    TWO_RAY.check(options, undefined, new.target !== TwoRayPropagation);
    super(options);
    this.#antennaHeight = checkNumber(
      "antennaHeight",
      options.antennaHeight ?? WIFI_DEFAULTS.antennaHeight,
      0,
    );
  }

  override get isSteady(): boolean {
    return this.loss === TwoRayPropagation.prototype.loss;
  }

  override loss(distance: number, from: MobilityModel, to: MobilityModel): number {
    const heights =
      Math.max(0, from.position.z + this.#antennaHeight) * Math.max(0, to.position.z + this.#antennaHeight);
    const crossover = (4 * Math.PI * heights) / this.wavelength;
    return distance <= crossover
      ? super.loss(distance, from, to)
      : Math.max(0, 20 * Math.log10(distance ** 2 / heights));
  }
}
