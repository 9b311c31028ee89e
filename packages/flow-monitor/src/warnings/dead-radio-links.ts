import type { WarningSink } from "@packetloom/core";
import type { FlowMonitorResult, FlowStats } from "../result/result.js";
import { nameOf } from "./naming.js";

/** Warns of flows that a radio could not get across at all. With a routing protocol, a network in parts is nothing odd. */
export function warnOfDeadRadioLinks(
  flows: readonly FlowStats[],
  { radios = [], routing }: Pick<FlowMonitorResult, "radios" | "routing">,
  log: WarningSink,
): void {
  if (radios.length === 0 || routing !== undefined) return;
  const hasRadio = new Set(radios.map(({ node }) => node));
  for (const flow of flows) {
    const placeOf = (reason: string): string | undefined =>
      flow.rxPackets === 0
        ? flow.losses.find((loss) => loss.reason === reason && hasRadio.has(loss.node))?.node
        : undefined;
    const [unanswered, unacknowledged] = [placeOf("address-unresolved"), placeOf("retries-exhausted")];
    if (unanswered !== undefined)
      log.warn(
        "out-of-range",
        `nothing of ${nameOf(flow)} arrived, since its next hop never answered ${JSON.stringify(unanswered)}; move them nearer or, for a path over several radios, add a routing protocol such as olsr`,
      );
    else if (unacknowledged !== undefined)
      log.warn(
        "rate-too-high",
        `nothing of ${nameOf(flow)} arrived, since no try of any frame from ${JSON.stringify(unacknowledged)} was decoded; choose a lower rate or a rateControl, or move the nodes nearer`,
      );
  }
}
