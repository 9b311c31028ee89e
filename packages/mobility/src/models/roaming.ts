import { checkNumber, type OptionKind, type RandomStream } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import { type Area, LEAST_SIDE, Rectangle } from "../area.js";
import { PathMobility, type PathPoint } from "../path-mobility.js";
import { toVector, type Vector, type VectorLike } from "../vector.js";

/** A speed in metres per second, or the range from which each one is drawn evenly. */
export type Speed = number | { readonly min: number; readonly max: number };

/** Options of every model that moves a node at random. */
export interface RoamingOptions {
  /** Where it stays. */
  readonly area: Area;
  /** Where it starts, in metres. By default that is drawn evenly from the area. */
  readonly position?: VectorLike | undefined;
}

export const ROAMING_KINDS: Record<keyof RoamingOptions, OptionKind> = { area: "other", position: "other" };

/** In metres per second: more than a satellite's. */
export const FASTEST = 100_000;

export class SpeedRange {
  readonly max: number;
  readonly #min: number;

  constructor(speed: Speed) {
    const { min, max } = typeof speed === "object" && speed !== null ? speed : { min: speed, max: speed };
    this.#min = checkNumber("speed", min, 0, FASTEST);
    this.max = checkNumber("the highest speed", max, min, FASTEST);
  }

  draw(stream: RandomStream): number {
    return this.#min + stream.next() * (this.max - this.#min);
  }
}

/** What the random models share: an area, a start in it, and one stream. */
export abstract class RoamingMobility extends PathMobility {
  /** @internal */
  protected readonly area: Rectangle;
  readonly #start: Vector | undefined;

  constructor(node: Node, options: RoamingOptions) {
    const area = new Rectangle(options.area, LEAST_SIDE);
    const start = options.position && toVector(options.position, "position");
    if (start && !area.contains(start))
      throw new RangeError(
        `node "${node.name}" starts at [${start.x}, ${start.y}], which is outside its area`,
      );
    super(node);
    this.area = area;
    this.#start = start;
  }

  protected override nextPoint(last: PathPoint | undefined): PathPoint | undefined {
    const stream = this.openStream("path");
    if (last === undefined) return { time: 0, position: this.#start ?? this.area.draw(stream) };
    return this.maxSpeed > 0 ? this.roamFrom(last, stream) : undefined;
  }

  /** @internal */
  protected abstract roamFrom(last: PathPoint, stream: RandomStream): PathPoint;
}

/** A stretch at one speed, which bounces off the walls of its area as light would. */
export class Stretch {
  /** In radians, anticlockwise from the x axis. */
  direction = 0;
  /** In metres per second. */
  speed = 0;
  /** In nanoseconds. */
  end = 0;

  /**
   * The next corner: a wall, or the stretch's end.
   * @param onBounce Told how the wall mirrors a direction.
   */
  advance(
    { time, position }: PathPoint,
    { low, high }: Rectangle,
    onBounce?: (mirror: (angle: number) => number) => void,
  ): PathPoint {
    const vx = (this.speed * Math.cos(this.direction)) / 1e9;
    const vy = (this.speed * Math.sin(this.direction)) / 1e9;
    const timeToWall = (at: number, speed: number, least: number, most: number): number =>
      speed === 0 ? Number.POSITIVE_INFINITY : ((speed > 0 ? most : least) - at) / speed;
    const toSide = timeToWall(position.x, vx, low.x, high.x);
    const toEnd = timeToWall(position.y, vy, low.y, high.y);
    const span = Math.min(this.end - time, toSide, toEnd);
    const hitsWall = span === toSide || span === toEnd;
    if (hitsWall) {
      const mirror = (angle: number): number => (span === toSide ? Math.PI - angle : -angle);
      this.direction = mirror(this.direction);
      onBounce?.(mirror);
    }
    return {
      time: hitsWall ? time + span : this.end,
      position: {
        x: Math.min(high.x, Math.max(low.x, position.x + vx * span)),
        y: Math.min(high.y, Math.max(low.y, position.y + vy * span)),
        z: position.z,
      },
    };
  }
}
