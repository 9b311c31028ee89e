import { OptionSet, type Time } from "@packetloom/core";
import { Node, type TrackPoint } from "@packetloom/network";
import { MobilityModel } from "../mobility-model.js";
import { toVector, type Vector, type VectorLike } from "../vector.js";

/** Options of a {@link ConstantVelocityMobility}. */
export interface ConstantVelocityOptions {
  /** Where it is at time zero, in metres. */
  readonly position: VectorLike;
  /** In metres per second. */
  readonly velocity: VectorLike;
}

const OPTIONS = new OptionSet<ConstantVelocityOptions>("ConstantVelocityMobility", {
  position: "other",
  velocity: "other",
});

/** Moves a node along a straight line for ever. */
export class ConstantVelocityMobility extends MobilityModel {
  readonly #start: Vector;
  readonly #velocity: Vector;

  constructor(node: Node, options: ConstantVelocityOptions) {
    OPTIONS.check(
      options,
      Node.check(node, "a mobility model").simulator.log,
      new.target !== ConstantVelocityMobility,
    );
    const start = toVector(options.position, "position");
    const velocity = toVector(options.velocity, "velocity");
    super(node);
    this.#start = start;
    this.#velocity = velocity;
  }

  override get maxSpeed(): number {
    return Math.hypot(this.#velocity.x, this.#velocity.y, this.#velocity.z);
  }

  override positionAt(time: Time): Vector {
    const { x, y, z } = this.#velocity;
    const start = this.#start;
    const seconds = time / 1e9;
    return { x: start.x + x * seconds, y: start.y + y * seconds, z: start.z + z * seconds };
  }

  override track(time: Time): TrackPoint[] {
    return super.track(time, 2);
  }
}
