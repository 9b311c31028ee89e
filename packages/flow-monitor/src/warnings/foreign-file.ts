import type { Warning } from "@packetloom/core";
import { count } from "../format/text-layout.js";
import { unaccountedPackets } from "../metrics/metrics.js";
import type { SavedResult } from "../result/saved.js";

/** The warnings for a file that holds none of its own, such as ns-3's. */
export function warningsOfForeignFile({ flows, pings }: SavedResult): Warning[] {
  if (flows.length === 0 && !pings) {
    const message =
      "the file holds no flows: its monitor saw no unicast TCP or UDP packet; check that the monitor was installed on the senders, and that they had addresses and routes";
    return [{ code: "no-flows", message, count: 1 }];
  }
  const missing = flows.map(unaccountedPackets).filter((packets) => packets > 0);
  if (missing.length === 0) return [];
  const message = `${count(missing.reduce((a, b) => a + b))} packets of ${count(missing.length)} ${missing.length > 1 ? "flows" : "flow"} were neither received nor counted as lost, so the loss may be higher than is shown: ns-3 counts a silent drop only after MaxPerHopDelay; go by the share delivered, or let that run go on 10 s past its traffic`;
  return [{ code: "unaccounted-packets", message, count: missing.length }];
}
