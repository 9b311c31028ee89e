import { formatTime, type Time, type WarningSink } from "@packetloom/core";
import { count } from "../format/text-layout.js";
import type { FlowStats } from "../result/result.js";
import { nameOf } from "./naming.js";

/** What the monitor knows of why it may have lost sight of packets. */
export interface Sight {
  readonly maxPerHopDelay: Time;
  /** Whether the node of that name has a probe. */
  isWatched(node: string): boolean;
  /** By flow id, the node at which a packet of the flow turned up with a uid that nobody had sent. */
  readonly strangersAt: ReadonlyMap<number, string>;
}

/** Warns of packets that count as lost, or as in flight, only because the monitor lost sight of them. */
export function warnOfVanishedPackets(flows: readonly FlowStats[], sight: Sight, sink: WarningSink): void {
  for (const flow of flows) {
    const presumed = flow.losses.reduce(
      (sum, { reason, packets }) => sum + (reason === "presumed-lost" ? packets : 0),
      0,
    );
    if (presumed + flow.inFlightPackets === 0) continue;
    const strangerAt = sight.strangersAt.get(flow.flowId);
    if (strangerAt !== undefined) {
      sink.warn(
        "rebuilt-packets",
        `packets of ${nameOf(flow)} reached ${JSON.stringify(strangerAt)} with new uids, so the monitor cannot tell that they arrived; a device that rebuilds a packet must keep its uid, as in new Packet(original, bytes)`,
      );
    } else if (flow.to !== null && flow.rxPackets === 0 && !sight.isWatched(flow.to)) {
      sink.warn(
        "receiver-not-watched",
        `${nameOf(flow)} ends at a node with no probe, so none of its packets counts as received; install the monitor there too`,
      );
    } else if (presumed > 0) {
      sink.warn(
        "presumed-lost",
        `${count(presumed)} packets of ${nameOf(flow)} count as lost only because no probe saw them for ${formatTime(sight.maxPerHopDelay)}; if they wait in a long queue or on a slow link, raise the monitor's maxPerHopDelay`,
      );
    }
  }
}
