import type { DataRate, Time, Warning } from "@packetloom/core";
import type { CoordinatesSpec } from "../scenario.js";

/** A two-way link of a {@link ParsedTopology}. */
export interface ParsedTopologyLink {
  /** The names of its ends. */
  readonly between: readonly [string, string];
  /** In bits per second; undefined if the file gives none. */
  readonly rate: DataRate | undefined;
  /** One way, in nanoseconds: the file's own, or else the great circle at 200 km/ms; undefined if there is neither. */
  readonly delay: Time | undefined;
}

/** The network in a topology file, as plain data. */
export interface ParsedTopology {
  /** The names, which are all different, in the file's order. */
  readonly nodes: readonly string[];
  /** In the order of their nodes, or for a list of edges in that of its lines. */
  readonly links: readonly ParsedTopologyLink[];
  /** For the nodes that have them. */
  readonly coordinates: readonly CoordinatesSpec[];
  /** What was assumed or left out, and whether the network is in several parts. */
  readonly warnings: readonly Warning[];
}
