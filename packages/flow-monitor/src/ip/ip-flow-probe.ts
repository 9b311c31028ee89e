import { congestionWindowOf, type IpHeader, IpLayer, IpProtocol } from "@packetloom/internet";
import type { Packet } from "@packetloom/network";
import { reasonCodeOf } from "../monitor/reason-codes.js";
import type { LossReason } from "../result/result.js";
import { EdgeProbe } from "./edge-probe.js";
import type { IpFlowClassifier } from "./ip-flow-classifier.js";

/** Reports what one IP layer sends, forwards, delivers and drops. Node n has index 2n for IPv4, and 2n + 1 for IPv6. */
export class IpFlowProbe extends EdgeProbe {
  readonly #version: 4 | 6;

  constructor(classifier: IpFlowClassifier, ip: IpLayer) {
    super(classifier, ip.node, 2 * ip.node.id + (ip.version === 6 ? 1 : 0));
    this.#version = ip.version;
    this.watchEntries(classifier, ip);
    const hasSeries = classifier.monitor.interval !== undefined;
    ip.sendOutgoing.connect((header, packet, outgoing) => {
      // A packet that is already under way is entering a tunnel, and stays in its own flow.
      if (this.flowOf(packet) !== undefined) return;
      const ports = header.portsOf(packet.outerHeader, packet.payload);
      const flow = classifier.classify(header, ports, ip);
      if (flow === undefined) {
        const flows = classifier.classifyForGroup(header, ports, outgoing);
        if (flows !== undefined) this.reportFirstTxToEach(packet, flows, header.size + packet.size);
        return;
      }
      this.reportFirstTx(packet, flow, header.size + packet.size);
      if (hasSeries && ports && header.protocol === IpProtocol.tcp) {
        const window = congestionWindowOf(this.node, header, ports);
        if (window !== undefined) this.reportWindow(flow, window);
      }
    });
    ip.unicastForward.connect((header, packet) => {
      if (this.#isOwnHeader(header, packet)) this.reportForwarding(packet, header.size + packet.size);
    });
    ip.localDeliver.connect((header, packet) => {
      if (this.#isOwnHeader(header, packet)) this.reportLastRx(packet, header.size + packet.size);
    });
    ip.drop.connect((_header, packet, reason) => this.reportDrop(packet, reason));
  }

  override reasonCode(reason: LossReason): number {
    return reasonCodeOf(reason, this.#version);
  }

  protected override onDeviceDrop(packet: Packet, reason: LossReason): void {
    const version = this.flowOf(packet)?.key.sourceAddress.version;
    // Both probes of a node hear of the drop. It goes to the flow's own, unless a tunnel has taken the packet where that is absent.
    if (version === undefined || version === this.#version || !IpLayer.of(this.node, version))
      this.reportDrop(packet, reason);
  }

  /** False for the outer header of a tunnel. */
  #isOwnHeader(header: IpHeader, packet: Packet): boolean {
    // A tunnel adds bytes, and the size is at hand, while the addresses are four cache misses away.
    if (!header.isFragment && header.size + packet.size === this.trackedBytesOf(packet)) return true;
    const { source, destination } = header;
    const key = this.flowOf(packet)?.key;
    return (
      key !== undefined && destination.equals(key.destinationAddress) && source.equals(key.sourceAddress)
    );
  }
}
