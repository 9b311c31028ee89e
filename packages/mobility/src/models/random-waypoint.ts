import { OptionSet, type RandomStream, type TimeLike, toTime } from "@packetloom/core";
import { Node } from "@packetloom/network";
import { MOBILITY_DEFAULTS } from "../defaults.js";
import type { PathPoint } from "../path-mobility.js";
import { distanceBetween } from "../vector.js";
import { ROAMING_KINDS, RoamingMobility, type RoamingOptions, type Speed, SpeedRange } from "./roaming.js";

/** Options of a {@link RandomWaypointMobility}. */
export interface RandomWaypointOptions extends RoamingOptions {
  /** Of each leg. With a lowest speed of 0, the mean speed sinks for as long as the run lasts. */
  readonly speed: Speed;
  /** How long it rests after each leg. Default 0 s. */
  readonly pause?: TimeLike | undefined;
}

const OPTIONS = new OptionSet<RandomWaypointOptions>("RandomWaypointMobility", {
  ...ROAMING_KINDS,
  speed: "other",
  pause: "time",
});

/** Goes straight to a random point of its area, rests, and does so again (Johnson and Maltz, 1996). */
export class RandomWaypointMobility extends RoamingMobility {
  readonly #speed: SpeedRange;
  readonly #pause: number;
  #hasArrived = false;

  constructor(node: Node, options: RandomWaypointOptions) {
    OPTIONS.check(
      options,
      Node.check(node, "a mobility model").simulator.log,
      new.target !== RandomWaypointMobility,
    );
    const speed = new SpeedRange(options.speed);
    const pause = toTime(options.pause ?? MOBILITY_DEFAULTS.pause);
    super(node, options);
    this.#speed = speed;
    this.#pause = pause;
  }

  override get maxSpeed(): number {
    return this.#speed.max;
  }

  /** @internal */
  protected override roamFrom({ time, position }: PathPoint, stream: RandomStream): PathPoint {
    this.#hasArrived = !this.#hasArrived || this.#pause === 0;
    if (!this.#hasArrived) return { time: time + this.#pause, position };
    const goal = { ...this.area.draw(stream), z: position.z };
    return {
      time: time + (1e9 * distanceBetween(position, goal)) / this.#speed.draw(stream),
      position: goal,
    };
  }
}
