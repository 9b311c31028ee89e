import { type IpLayer, Ipv4Header, Ipv6Header } from "@packetloom/internet";
import { EtherType, type Packet } from "@packetloom/network";
import { FlowProbe } from "../monitor/flow-probe.js";
import type { FiveTuple, IpFlowClassifier } from "./ip-flow-classifier.js";

/** Reports the IP packets that come into the simulation at its node, besides what every probe does. That is all that a bridge needs. */
export class EdgeProbe extends FlowProbe<FiveTuple> {
  /** Listens for the packets of one classifier's IP version. */
  watchEntries(classifier: IpFlowClassifier, ip: IpLayer | undefined): void {
    const [etherType, Header] =
      classifier.version === 4 ? [EtherType.ipv4, Ipv4Header] : [EtherType.ipv6, Ipv6Header];
    this.node.outsideEntry.connect((frame: Packet, protocol: number) => {
      const bytes = frame.payload;
      const header = protocol === etherType && bytes !== undefined ? Header.read(bytes) : "other";
      if (typeof header === "string") return;
      const flow = classifier.classifyEntry(
        header,
        header.portsOf(undefined, bytes?.subarray(header.size)),
        ip,
      );
      if (flow !== undefined) this.reportEntry(frame, flow, header.size + header.payloadSize);
    });
  }
}
