import type { Time } from "@packetloom/core";

/** Where a node was at a time: nanoseconds, and then metres. */
export type TrackPoint = readonly [time: number, x: number, y: number, z: number];

/** Says where a node has been. Results take it from whatever of this class is aggregated to the node, such as a mobility model. */
export abstract class NodeLocation {
  /** Its path until `time`, in nanoseconds, as at most `mostPoints` points with straight lines between them. */
  abstract track(time: Time, mostPoints: number): TrackPoint[];
}
