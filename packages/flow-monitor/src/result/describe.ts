import type { SavedFlow } from "./saved.js";

const PROTOCOL_NAMES: Readonly<Record<string, string>> = { 1: "icmp", 6: "tcp", 17: "udp", 58: "icmpv6" };

/** What people call a flow's parts. An end is its node's name or else its address; what is unknown is `-`. */
export interface FlowLabels {
  readonly from: string;
  readonly to: string;
  /** Such as `udp`. */
  readonly protocol: string;
  /** The protocol and the destination port, such as `udp/9`. */
  readonly service: string;
}

/** Names a flow's ends and its service. */
export function labelFlow({ key, classifier, from, to }: SavedFlow): FlowLabels {
  const protocol =
    PROTOCOL_NAMES[Number(key.protocol)] ?? classifier?.replace("FlowClassifier", "").toLowerCase() ?? "-";
  return {
    from: String(from ?? key.sourceAddress ?? "-"),
    to: String(to ?? key.destinationAddress ?? "-"),
    protocol,
    service: key.destinationPort ? `${protocol}/${key.destinationPort}` : protocol,
  };
}
