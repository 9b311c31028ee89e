import { type IpLayer, Ipv4Header, Ipv6Header } from "@packetloom/internet";
import { EtherType, type Packet } from "@packetloom/network";
import { FlowProbe } from "../monitor/flow-probe.js";
import type { FiveTuple, IpFlowClassifier } from "./ip-flow-classifier.js";

/** The four bytes after an IP header, while they are being read. */
const ports = new Uint8Array(4);

/** Reports the IP packets that come into the simulation at its node, besides what every probe does. That is all that a bridge needs. */
export class EdgeProbe extends FlowProbe<FiveTuple> {
  /** Listens for the packets of one classifier's IP version. */
  watchEntries(classifier: IpFlowClassifier, ip: IpLayer | undefined): void {
    const [etherType, Header] =
      classifier.version === 4 ? [EtherType.ipv4, Ipv4Header] : [EtherType.ipv6, Ipv6Header];
    this.node.outsideEntry.connect((frame: Packet, protocol: number) => {
      const bytes = frame.payload;
      if (protocol !== etherType || bytes === undefined) return;
      const header = ip ? ip.readHeader(bytes) : Header.read(bytes);
      if (typeof header === "string") return;
      // A view of the bytes would cost more than all the rest.
      const hasPorts = bytes.length >= header.size + ports.length;
      for (let at = 0; at < ports.length; at++) ports[at] = bytes[header.size + at] ?? 0;
      const flow = classifier.classifyEntry(
        header,
        header.portsOf(undefined, hasPorts ? ports : undefined),
        ip,
      );
      if (flow !== undefined) this.reportEntry(frame, flow, header.size + header.payloadSize);
    });
  }
}
