import { checkNumber } from "@packetloom/core";

/** A place in metres, or a velocity in metres per second. `z` is the height. */
export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** A {@link Vector}, or `[x, y]` or `[x, y, z]`. */
export type VectorLike = Vector | readonly number[];

/** A million kilometres. */
export const FARTHEST = 1e9;

export function toVector(value: VectorLike, name = "a position"): Vector {
  const {
    x,
    y,
    z = 0,
  } = Array.isArray(value) ? { x: value[0], y: value[1], z: value[2] } : ((value ?? {}) as Vector);
  if (x === undefined || y === undefined || (Array.isArray(value) && value.length > 3))
    throw new TypeError(`${name} is written as [x, y] or [x, y, z]`);
  const check = (coordinate: number): number =>
    checkNumber(`each number of ${name}`, coordinate, -FARTHEST, FARTHEST);
  return { x: check(x), y: check(y), z: check(z) };
}

/** The length of the straight line between two positions, in metres. */
export function distanceBetween(from: Vector, to: Vector): number {
  const x = to.x - from.x;
  const y = to.y - from.y;
  const z = to.z - from.z;
  return Math.sqrt(x * x + y * y + z * z);
}

/** The point that lies `share` of the way along the line. */
export function along(from: Vector, to: Vector, share: number): Vector {
  return {
    x: from.x + (to.x - from.x) * share,
    y: from.y + (to.y - from.y) * share,
    z: from.z + (to.z - from.z) * share,
  };
}
