import type { WarningSink } from "@packetloom/core";
import type { TcpOutcome } from "@packetloom/internet";
import { carriesData } from "../result/filter.js";
import type { FlowStats } from "../result/result.js";
import { nameOf } from "./naming.js";

const FAILURES: Readonly<Partial<Record<TcpOutcome, string>>> = {
  refused: "was refused, since nothing listened on that port; start a receiver there before the sender",
  reset: "was reset before all of its data had arrived; see which end aborts it or stops listening",
  "timed-out": "timed out, since the peer stopped answering; the losses say where its packets went",
  "no-route": "failed for want of a route; check the links and routes between the two",
};
const UNANSWERED = "never opened, since no SYN was answered; the losses say where its packets went";

export function warnOfFailedConnections(flows: readonly FlowStats[], sink: WarningSink): void {
  for (const flow of flows) {
    if (flow.tcp === undefined) continue;
    const { outcome, isUnanswered, timeouts } = flow.tcp;
    const isStuck = outcome === "open" && isUnanswered && timeouts > 0;
    const cause = isStuck ? UNANSWERED : FAILURES[outcome];
    if (cause && carriesData(flow))
      sink.warn(
        `connection-${isStuck ? "unanswered" : outcome}`,
        `the TCP connection of ${nameOf(flow)} ${cause}`,
      );
  }
}
