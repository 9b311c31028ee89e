import type { Packet } from "@packetloom/network";

/** Tells how much of one flow's packets is of use to its application. A classifier makes one for each flow. */
export interface PayloadMeter {
  /** The bytes of a received packet that are payload and have not come before; undefined if that cannot be told. */
  measure(packet: Packet): number | undefined;
  /** False if the flow is known to have more to deliver, or was not seen from its beginning. */
  readonly isComplete: boolean;
}
