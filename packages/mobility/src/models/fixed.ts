import type { Time } from "@packetloom/core";
import type { Node, TrackPoint } from "@packetloom/network";
import { MobilityModel, trackPoint } from "../mobility-model.js";
import type { PathPoint } from "../path-mobility.js";
import { toVector, type Vector, type VectorLike } from "../vector.js";

/** Keeps a node in one place, until {@link moveTo} puts it in another. */
export class ConstantPositionMobility extends MobilityModel {
  #stays: PathPoint[];

  /** @param position In metres. */
  constructor(node: Node, position: VectorLike) {
    const checked = toVector(position);
    super(node);
    this.#stays = [{ time: 0, position: checked }];
  }

  override get maxSpeed(): number {
    return 0;
  }

  /** Puts the node at `position` from now on. */
  moveTo(position: VectorLike): void {
    const stay = { time: this.node.simulator.now, position: toVector(position) };
    if (this.#stays.at(-1)?.time === stay.time) this.#stays.pop();
    this.#stays.push(stay);
    this.jumped.emit();
  }

  override positionAt(time: Time): Vector {
    let at = this.#stays.length - 1;
    while (at > 0 && (this.#stays[at] as PathPoint).time > time) at--;
    return (this.#stays[at] as PathPoint).position;
  }

  override track(time: Time, mostPoints: number): TrackPoint[] {
    const stays = this.#stays.filter((stay) => stay.time <= time);
    if (2 * stays.length - 1 > mostPoints) return super.track(time, mostPoints);
    return stays.flatMap((stay, at) =>
      stays.slice(Math.max(0, at - 1), at + 1).map(({ position }) => trackPoint(stay.time, position)),
    );
  }
}
