import type { Time } from "@packetloom/core";
import type { TrackPoint } from "@packetloom/network";
import { MobilityModel, trackPoint } from "./mobility-model.js";
import { along, type Vector } from "./vector.js";

/** A corner of a path. */
export interface PathPoint {
  /** In nanoseconds since the simulation began. It need not be whole. */
  readonly time: number;
  readonly position: Vector;
}

/** Past this many corners, every second one that lies in the past is forgotten, so that a long run's memory is bounded. */
const MOST_PAST_POINTS = 4096;

/** Moves a node in straight lines at steady speeds, from corner to corner. Corners are asked for only as time reaches them. */
export abstract class PathMobility extends MobilityModel {
  #points: PathPoint[] = [];
  #hasEnded = false;
  /** The corner that the last answer came after. */
  #cursor = 0;

  override positionAt(time: Time): Vector {
    const points = this.#pointsPast(time);
    let at = this.#cursor;
    while (at > 0 && (points[at] as PathPoint).time > time) at--;
    while (at + 1 < points.length && (points[at + 1] as PathPoint).time <= time) at++;
    this.#cursor = at;
    const from = points[at] as PathPoint;
    const to = points[at + 1];
    if (to === undefined || time <= from.time) return from.position;
    return along(from.position, to.position, (time - from.time) / (to.time - from.time));
  }

  override track(time: Time, mostPoints: number): TrackPoint[] {
    const corners = this.#pointsPast(time).filter((point) => point.time > 0 && point.time < time);
    if (corners.length + 2 > mostPoints) return super.track(time, mostPoints);
    const between = corners.map((point) => trackPoint(point.time, point.position));
    return [this.pointAt(0 as Time), ...between, ...(time > 0 ? [this.pointAt(time)] : [])];
  }

  /**
   * The corner after `last`, at no earlier time, or undefined to stay there for good. With no `last` it must give the
   * first, at which the node waits until that corner's time.
   */
  protected abstract nextPoint(last: PathPoint | undefined): PathPoint | undefined;

  #pointsPast(time: number): readonly PathPoint[] {
    let last = this.#points[this.#points.length - 1];
    while (!this.#hasEnded && (last === undefined || last.time <= time)) {
      const next = this.nextPoint(last);
      if (next === undefined ? last === undefined : !(next.time >= (last?.time ?? 0)))
        throw new RangeError(
          `${this.constructor.name}.nextPoint must give a first point, and then points in order of time`,
        );
      if (next === undefined) this.#hasEnded = true;
      else if (this.#points.push(next) % MOST_PAST_POINTS === 0) this.#thinPast();
      last = next;
    }
    return this.#points;
  }

  #thinPast(): void {
    const { now } = this.node.simulator;
    const points = this.#points;
    const current = points.findLastIndex(({ time }) => time <= now);
    // By time and not by count, so that the oldest part of the path is not thinned again and again.
    const step = (2 * now) / MOST_PAST_POINTS;
    const stepOf = (at: number): number => Math.floor((points[at] as PathPoint).time / step);
    this.#points = points.filter((_, at) => at === 0 || at >= current || stepOf(at) !== stepOf(at - 1));
    this.#cursor = 0;
  }
}
