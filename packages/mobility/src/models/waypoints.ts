import { formatTime, OptionSet, type Time, type TimeLike, toTime } from "@packetloom/core";
import { Node } from "@packetloom/network";
import { PathMobility, type PathPoint } from "../path-mobility.js";
import { distanceBetween, toVector, type VectorLike } from "../vector.js";

/** Where a node is to be at a time. */
export interface Waypoint {
  /** Since the simulation began. */
  readonly time: TimeLike;
  /** In metres. */
  readonly position: VectorLike;
}

const WAYPOINT = new OptionSet<Waypoint>("a waypoint", { time: "time", position: "other" });

function checkWaypoints(waypoints: readonly Waypoint[], { simulator }: Node): PathPoint[] {
  if (!Array.isArray(waypoints) || waypoints.length === 0)
    throw new TypeError("WaypointMobility needs a list of at least one { time, position }");
  let before = 0 as Time;
  return waypoints.map((waypoint, at) => {
    WAYPOINT.check(waypoint, simulator.log);
    const time = toTime(waypoint.time);
    if (time < before)
      throw new RangeError(
        `waypoint ${at}, at ${formatTime(time)}, comes after one at ${formatTime(before)}; list them in order of time`,
      );
    before = time;
    return { time, position: toVector(waypoint.position) };
  });
}

/** Moves a node in straight lines through given points. It waits at the first and stays at the last. Two points at one time are a jump. */
export class WaypointMobility extends PathMobility {
  readonly #waypoints: readonly PathPoint[];
  readonly #maxSpeed: number;
  #next = 0;

  constructor(node: Node, waypoints: readonly Waypoint[]) {
    const points = checkWaypoints(waypoints, Node.check(node, "a mobility model"));
    super(node);
    this.#waypoints = points;
    const { simulator } = node;
    let fastest = 0;
    for (const [at, { time, position }] of points.entries()) {
      const before = points[at - 1];
      if (before === undefined) continue;
      const distance = distanceBetween(before.position, position);
      if (time > before.time) fastest = Math.max(fastest, (distance * 1e9) / (time - before.time));
      else if (distance > 0 && time > simulator.now)
        simulator.scheduleAt(time as Time, () => this.jumped.emit());
    }
    this.#maxSpeed = fastest;
  }

  override get maxSpeed(): number {
    return this.#maxSpeed;
  }

  protected override nextPoint(): PathPoint | undefined {
    return this.#waypoints[this.#next++];
  }
}
