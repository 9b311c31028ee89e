import type { Time } from "@packetloom/core";
import type { HostCounts, TrackPoint } from "@packetloom/network";

/** What one radio did while the monitor was on. */
export interface RadioStats {
  /** The name of its node. */
  readonly node: string;
  /** Its index on that node. */
  readonly device: number;
  /** How often it began to send, acknowledgments and beacons included. */
  readonly transmissions: number;
  /** How long it was sending, in nanoseconds. */
  readonly airtime: Time;
  /** That time over the monitor's, from 0 to 1. */
  readonly airtimeShare: number;
  /** The frames that it sent again, and the RTS frames that it had to repeat. */
  readonly retries: number;
  /** The frames that it locked on to and could not decode, for whichever radio they were meant. */
  readonly failedReceptions: number;
}

/** What crossed one device that leads to a real host, in the whole run. No flow has the frames that were dropped on their way in. */
export interface HostStats extends HostCounts {
  /** The name of its node. */
  readonly node: string;
  /** Its index on that node. */
  readonly device: number;
}

/** The routing protocols' own packets while the monitor was on. A packet counts again at each node that passes it on. */
export interface RoutingStats {
  readonly packets: number;
  /** With the IP header. */
  readonly bytes: number;
  /** The packets that a protocol dropped because it could not read them. */
  readonly malformed: number;
}

/** Where one node was over time. It moves in a straight line from each point to the next. */
export interface NodeTrack {
  readonly node: string;
  readonly points: readonly TrackPoint[];
}
