import { parseTime, type TimeLike } from "@packetloom/core";
import {
  ConstantVelocityMobility,
  GaussMarkovMobility,
  MOBILITY_DEFAULTS,
  type MobilityModel,
  RandomWalkMobility,
  RandomWaypointMobility,
  type Speed,
  type VectorLike,
  type Waypoint,
  WaypointMobility,
} from "@packetloom/mobility";
import type { Node } from "@packetloom/network";
import * as z from "zod";
import { mapping, nonNegative, positiveTime, probability, time } from "../../schema/fields.js";
import { withFields } from "../../schema/variants.js";
import { SPEED, type Written } from "./measures.js";
import { area, point, readArea, readPoint } from "./places.js";

/** A node that is to move. */
export interface Mover {
  readonly node: Node;
  /** From `positions` or `placement`. */
  readonly position: VectorLike | undefined;
  /** From a movement file. */
  readonly waypoints: readonly Waypoint[] | undefined;
}

const speed = z
  .union([SPEED.field, mapping({ min: SPEED.field, max: SPEED.field })])
  .describe("In m/s: a speed, or a range to draw from");
const interval = positiveTime.default(MOBILITY_DEFAULTS.interval).describe("The length of a step");
const VELOCITY = "must be [x, y] or [x, y, z], in m/s";

function readSpeed(written: Written | { min: Written; max: Written }): Speed {
  return typeof written === "object"
    ? { min: SPEED.read(written.min), max: SPEED.read(written.max) }
    : SPEED.read(written);
}

export const MOBILITY_MODELS = {
  waypoints: withFields(
    {
      waypoints: z
        .array(mapping({ time, position: point }))
        .min(1, "must list at least one { time, position }"),
    },
    ({ waypoints }, { node, position }: Mover): MobilityModel => {
      const given = waypoints.map((each) => ({
        time: each.time as TimeLike,
        position: readPoint(each.position),
      }));
      const isLate = parseTime(waypoints[0]?.time as string) > 0;
      return new WaypointMobility(node, position && isLate ? [{ time: "0s", position }, ...given] : given);
    },
  ),
  "constant-velocity": withFields(
    { velocity: z.array(z.number(VELOCITY), VELOCITY).min(2, VELOCITY).max(3, VELOCITY) },
    ({ velocity }, { node, position }: Mover) => {
      if (position === undefined)
        throw new RangeError(
          `node "${node.name}" has nowhere to start from; add it to positions or placement`,
        );
      return new ConstantVelocityMobility(node, { position, velocity });
    },
  ),
  "random-waypoint": withFields(
    { area, speed, pause: time.default(MOBILITY_DEFAULTS.pause) },
    (spec, { node, position }: Mover) =>
      new RandomWaypointMobility(node, {
        area: readArea(spec.area),
        position,
        speed: readSpeed(spec.speed),
        pause: spec.pause as TimeLike,
      }),
  ),
  "random-walk": withFields(
    { area, speed, interval },
    (spec, { node, position }: Mover) =>
      new RandomWalkMobility(node, {
        area: readArea(spec.area),
        position,
        speed: readSpeed(spec.speed),
        interval: spec.interval as TimeLike,
      }),
  ),
  "gauss-markov": withFields(
    {
      area,
      speed: SPEED.field.describe("The mean speed"),
      speedDeviation: SPEED.field.optional().describe("By default a quarter of the mean"),
      directionDeviation: nonNegative.default(MOBILITY_DEFAULTS.directionDeviation).describe("In radians"),
      alpha: probability
        .default(MOBILITY_DEFAULTS.alpha)
        .describe("How much of its speed and direction it keeps from step to step"),
      interval,
    },
    ({ alpha, directionDeviation, ...spec }, { node, position }: Mover) =>
      new GaussMarkovMobility(node, {
        area: readArea(spec.area),
        position,
        speed: SPEED.read(spec.speed),
        speedDeviation: SPEED.readIfGiven(spec.speedDeviation),
        directionDeviation,
        alpha,
        interval: spec.interval as TimeLike,
      }),
  ),
  ns2: withFields(
    { path: z.string().describe("An ns-2 movement file. Its lowest-numbered node is the first of at") },
    ({ path }, { node, waypoints }: Mover) => {
      if (waypoints === undefined)
        throw new RangeError(
          `${path} has not been read; load the scenario with openScenario, or give resolveScenario a readFile`,
        );
      return new WaypointMobility(node, waypoints);
    },
  ),
};
