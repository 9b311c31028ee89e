import {
  checkNumber,
  checkPositive,
  NormalRandomVariable,
  OptionSet,
  type RandomStream,
  type TimeLike,
  toTime,
} from "@packetloom/core";
import { Node } from "@packetloom/network";
import { MOBILITY_DEFAULTS } from "../defaults.js";
import type { PathPoint } from "../path-mobility.js";
import { FASTEST, ROAMING_KINDS, RoamingMobility, type RoamingOptions, Stretch } from "./roaming.js";

/** Options of a {@link GaussMarkovMobility}. */
export interface GaussMarkovOptions extends RoamingOptions {
  /** The mean speed, in metres per second. */
  readonly speed: number;
  /** The speed's standard deviation, in metres per second. By default a quarter of the mean. */
  readonly speedDeviation?: number | undefined;
  /** The direction's standard deviation about its mean, in radians. Default 0.5. */
  readonly directionDeviation?: number | undefined;
  /** How much of its speed and direction it keeps from step to step: from 0, nothing, to 1, all. Default 0.85. */
  readonly alpha?: number | undefined;
  /** The length of a step. Default 1 s. */
  readonly interval?: TimeLike | undefined;
}

const OPTIONS = new OptionSet<GaussMarkovOptions>("GaussMarkovMobility", {
  ...ROAMING_KINDS,
  speed: "other",
  speedDeviation: "other",
  directionDeviation: "other",
  alpha: "other",
  interval: "time",
});

/** Speeds are cut off this many standard deviations above the mean, so that there is a highest one. */
const MOST_DEVIATIONS = 5;

/**
 * Drifts smoothly: speed and direction each wander about a mean (Liang and Haas, 1999). The mean direction is drawn at
 * the start, and is mirrored at each edge of the area.
 */
export class GaussMarkovMobility extends RoamingMobility {
  readonly #settings: Record<Exclude<keyof GaussMarkovOptions, keyof RoamingOptions>, number>;
  readonly #stretch = new Stretch();
  readonly #noise = new NormalRandomVariable({ mean: 0, variance: 1 });
  #meanDirection: number | undefined;
  #speed: number;

  constructor(node: Node, options: GaussMarkovOptions) {
    OPTIONS.check(
      options,
      Node.check(node, "a mobility model").simulator.log,
      new.target !== GaussMarkovMobility,
    );
    const speed = checkNumber("speed", options.speed, 0, FASTEST);
    const settings = {
      speed,
      speedDeviation: checkNumber("speedDeviation", options.speedDeviation ?? speed / 4, 0, FASTEST),
      directionDeviation: checkNumber(
        "directionDeviation",
        options.directionDeviation ?? MOBILITY_DEFAULTS.directionDeviation,
        0,
      ),
      alpha: checkNumber("alpha", options.alpha ?? MOBILITY_DEFAULTS.alpha, 0, 1),
      interval: checkPositive("interval", toTime(options.interval ?? MOBILITY_DEFAULTS.interval)),
    };
    super(node, options);
    this.#settings = settings;
    this.#speed = speed;
  }

  override get maxSpeed(): number {
    return this.#settings.speed + MOST_DEVIATIONS * this.#settings.speedDeviation;
  }

  /** @internal */
  protected override roamFrom(last: PathPoint, stream: RandomStream): PathPoint {
    if (last.time >= this.#stretch.end) this.#takeStep(last.time, stream);
    return this.#stretch.advance(last, this.area, (mirror) => {
      this.#meanDirection = mirror(this.#meanDirection as number);
    });
  }

  #takeStep(now: number, stream: RandomStream): void {
    const { speed, speedDeviation, directionDeviation, alpha, interval } = this.#settings;
    const stretch = this.#stretch;
    const wander = (value: number, mean: number, deviation: number): number =>
      alpha * value + (1 - alpha) * mean + Math.sqrt(1 - alpha ** 2) * deviation * this.#noise.sample(stream);
    this.#meanDirection ??= stretch.direction = 2 * Math.PI * stream.next();
    this.#speed = wander(this.#speed, speed, speedDeviation);
    stretch.direction = wander(stretch.direction, this.#meanDirection, directionDeviation);
    stretch.speed = Math.min(this.maxSpeed, Math.max(0, this.#speed));
    stretch.end = now + interval;
  }
}
