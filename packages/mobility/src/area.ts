import { checkNumber, type RandomStream } from "@packetloom/core";
import { FARTHEST, toVector, type Vector, type VectorLike } from "./vector.js";

/** A rectangle on the ground. */
export interface Area {
  /** Along x, in metres. */
  readonly width: number;
  /** Along y, in metres. */
  readonly length: number;
  /** The corner with the lowest x and y. Its z is the height of everything in the area. Default [0, 0]. */
  readonly origin?: VectorLike | undefined;
}

/** In a narrower area a moving node would do little but turn. In metres. */
export const LEAST_SIDE = 0.1;

/** An {@link Area}, checked. */
export class Rectangle {
  readonly low: Vector;
  readonly high: Vector;

  constructor(area: Area, leastSide: number) {
    if (typeof area !== "object" || area === null || Array.isArray(area))
      throw new TypeError("an area is written as { width, length }, in metres");
    const { x, y, z } = toVector(area.origin ?? [0, 0], "origin");
    this.low = { x, y, z };
    this.high = {
      x: x + checkNumber("the area's width", area.width, leastSide, FARTHEST),
      y: y + checkNumber("the area's length", area.length, leastSide, FARTHEST),
      z,
    };
  }

  contains({ x, y }: Vector): boolean {
    return x >= this.low.x && x <= this.high.x && y >= this.low.y && y <= this.high.y;
  }

  draw(stream: RandomStream): Vector {
    const { low, high } = this;
    return {
      x: low.x + stream.next() * (high.x - low.x),
      y: low.y + stream.next() * (high.y - low.y),
      z: low.z,
    };
  }
}
