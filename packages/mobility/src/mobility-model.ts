import { type RandomStream, StreamSet, type Time, TraceSource } from "@packetloom/core";
import { Node, NodeLocation, type TrackPoint } from "@packetloom/network";
import { distanceBetween, type Vector } from "./vector.js";

/** Says where a node is at any time. Creating one installs it on its node, which can have only one. */
export abstract class MobilityModel extends NodeLocation {
  /** The node that it moves. */
  readonly node: Node;
  /** Emit this when the node has moved faster than {@link maxSpeed} allows, so that radios look for it afresh. */
  readonly jumped = new TraceSource<[]>();
  #streams: StreamSet | undefined;

  constructor(node: Node) {
    super();
    this.node = Node.check(node, "a mobility model");
    if (node.find(MobilityModel))
      throw new Error(
        `node "${node.name}" already has a position or a motion, and can have only one mobility model`,
      );
    node.aggregate(this);
  }

  /** Where the node is now. */
  get position(): Vector {
    return this.positionAt(this.node.simulator.now);
  }

  /** A speed that it never exceeds, in metres per second. With the default, infinity, radios look for it before every frame. */
  get maxSpeed(): number {
    return Number.POSITIVE_INFINITY;
  }

  /** Where the node is at `time`, in nanoseconds. Times may be asked for in any order. */
  abstract positionAt(time: Time): Vector;

  /** How far apart the two nodes are now, in metres. */
  distanceTo(other: MobilityModel): number {
    return distanceBetween(this.position, other.position);
  }

  override track(time: Time, mostPoints: number): TrackPoint[] {
    const steps = time > 0 ? mostPoints - 1 : 0;
    return Array.from({ length: steps + 1 }, (_, step) =>
      this.pointAt(Math.round((time * step) / (steps || 1)) as Time),
    );
  }

  /** This model's random stream for `purpose`, named after its node. Each call gives the same one. */
  protected openStream(purpose: string): RandomStream {
    const { simulator, name } = this.node;
    this.#streams ??= new StreamSet((own) => simulator.randomStream(`${name}/mobility/${own}`));
    return this.#streams.get(purpose);
  }

  /** @internal */
  protected pointAt(time: Time): TrackPoint {
    return trackPoint(time, this.positionAt(time));
  }
}

/** To the millimetre, which keeps results short. */
export function trackPoint(time: number, { x, y, z }: Vector): TrackPoint {
  const round = (metres: number): number => Math.round(metres * 1000) / 1000 || 0;
  return [Math.round(time), round(x), round(y), round(z)];
}
