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

const IN_LABELS = new Set([
  "sourceAddress",
  "destinationAddress",
  "protocol",
  "sourcePort",
  "destinationPort",
  "receiver",
]);

/** The key of a flow that is not IP's, such as `label=5, dest host=b`; empty for IP, whose labels show it. */
export function describeKey({ key, classifier }: SavedFlow): string {
  const isIp = /^Ipv[46]FlowClassifier$/.test(classifier ?? "");
  return Object.entries(key)
    .filter(([name]) => !(isIp && IN_LABELS.has(name)))
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}

export function protocolOf({ key, classifier }: Pick<SavedFlow, "key" | "classifier">): string {
  return (
    PROTOCOL_NAMES[Number(key.protocol)] ?? classifier?.replace("FlowClassifier", "").toLowerCase() ?? "-"
  );
}

/** Names a flow's ends and its service. */
export function labelFlow({ key, classifier, from, to }: SavedFlow): FlowLabels {
  const protocol = protocolOf({ key, classifier });
  return {
    from: String(from ?? key.sourceAddress ?? "-"),
    to: String(to ?? key.destinationAddress ?? "-"),
    protocol,
    service: key.destinationPort ? `${protocol}/${key.destinationPort}` : protocol,
  };
}
