import { checkPositive, OptionSet, type RandomStream, type TimeLike, toTime } from "@packetloom/core";
import { Node } from "@packetloom/network";
import { MOBILITY_DEFAULTS } from "../defaults.js";
import type { PathPoint } from "../path-mobility.js";
import {
  ROAMING_KINDS,
  RoamingMobility,
  type RoamingOptions,
  type Speed,
  SpeedRange,
  Stretch,
} from "./roaming.js";

/** Options of a {@link RandomWalkMobility}. */
export interface RandomWalkOptions extends RoamingOptions {
  /** Of each step. */
  readonly speed: Speed;
  /** How long it keeps a direction and a speed. Default 1 s. */
  readonly interval?: TimeLike | undefined;
}

const OPTIONS = new OptionSet<RandomWalkOptions>("RandomWalkMobility", {
  ...ROAMING_KINDS,
  speed: "other",
  interval: "time",
});

/** Takes a new random direction and speed after each interval, and bounces off the edges of its area. */
export class RandomWalkMobility extends RoamingMobility {
  readonly #speed: SpeedRange;
  readonly #interval: number;
  readonly #stretch = new Stretch();

  constructor(node: Node, options: RandomWalkOptions) {
    OPTIONS.check(
      options,
      Node.check(node, "a mobility model").simulator.log,
      new.target !== RandomWalkMobility,
    );
    const speed = new SpeedRange(options.speed);
    const interval = checkPositive("interval", toTime(options.interval ?? MOBILITY_DEFAULTS.interval));
    super(node, options);
    this.#speed = speed;
    this.#interval = interval;
  }

  override get maxSpeed(): number {
    return this.#speed.max;
  }

  /** @internal */
  protected override roamFrom(last: PathPoint, stream: RandomStream): PathPoint {
    const stretch = this.#stretch;
    if (last.time >= stretch.end) {
      stretch.direction = 2 * Math.PI * stream.next();
      stretch.speed = this.#speed.draw(stream);
      stretch.end = last.time + this.#interval;
    }
    return stretch.advance(last, this.area);
  }
}
