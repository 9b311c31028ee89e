import {
  congestionWindowOf,
  IpHeader,
  type IpInterface,
  IpLayer,
  IpProtocol,
  type Ports,
  TcpFlag,
  type TcpHeader,
  type TcpStats,
  tcpStatsOf,
} from "@packetloom/internet";
import { type Packet, ROUTING_MESSAGE } from "@packetloom/network";
import { reasonCodeOf } from "../monitor/reason-codes.js";
import type { LossReason } from "../result/result.js";
import { EdgeProbe } from "./edge-probe.js";
import type { FiveTuple, IpFlowClassifier } from "./ip-flow-classifier.js";

/** For the reset that answers a SYN to a closed port, which has no connection. */
const REFUSAL: TcpStats = {
  retransmissions: 0,
  timeouts: 0,
  outcome: "refused",
  isUnanswered: false,
  acknowledgedBytes: 0,
  bufferLimitedBytes: 0,
  bufferLimitedTime: 0,
};

/** A flow from an unspecified address to another stands for many pairs. */
function isBetween(
  { source, destination }: IpHeader,
  { sourceAddress, destinationAddress }: FiveTuple,
): boolean {
  return (
    (destination.equals(destinationAddress) && source.equals(sourceAddress)) ||
    destinationAddress.isUnspecified
  );
}

/** Reports what one IP layer sends, forwards, delivers and drops. Node n has index 2n for IPv4, and 2n + 1 for IPv6. */
export class IpFlowProbe extends EdgeProbe {
  readonly #classifier: IpFlowClassifier;
  readonly #ip: IpLayer;

  constructor(classifier: IpFlowClassifier, ip: IpLayer) {
    super(classifier, ip.node, 2 * ip.node.id + (ip.version === 6 ? 1 : 0), true);
    this.#classifier = classifier;
    this.#ip = ip;
    ip.node.whenUsed(this);
  }

  /** @internal */
  nodeUsed(): void {
    const classifier = this.#classifier;
    const ip = this.#ip;
    this.listenToDevices();
    this.watchEntries(classifier, ip);
    ip.sendOutgoing.connect((header, packet, outgoing) => this.#reportSent(header, packet, outgoing));
    ip.unicastForward.connect((header, packet) => {
      if (this.#isOwnHeader(header, packet)) this.reportForwarding(packet, header.size + packet.size);
    });
    ip.localDeliver.connect((header, packet) => {
      if (this.#isOwnHeader(header, packet)) this.reportLastRx(packet, header.size + packet.size);
      else this.#reportIfCopy(header, packet);
    });
    ip.drop.connect((header, packet, reason, via) => {
      if (reason === "malformed" && packet.getTag(ROUTING_MESSAGE))
        classifier.monitor.network.countRouting(0, 0, 1);
      // The node's own packet never left, but it was sent and lost all the same.
      if (reason === "no-route" && via === undefined) this.#reportSent(header, packet, undefined);
      else this.#recognize(packet, header);
      this.reportDrop(packet, reason);
    });
  }

  override reasonCode(reason: LossReason): number {
    return reasonCodeOf(reason, this.#ip.version);
  }

  protected override onDeviceDrop(packet: Packet, reason: LossReason): void {
    if (this.flowOf(packet) === undefined) this.#recognize(packet, packet.findHeader(IpHeader));
    const version = this.flowOf(packet)?.key.sourceAddress.version;
    // Both probes of a node hear of the drop. It goes to the flow's own, unless a tunnel has taken the packet where that is absent.
    if (version === undefined || version === this.#ip.version || !IpLayer.of(this.node, version))
      this.reportDrop(packet, reason);
  }

  #reportSent(header: IpHeader, packet: Packet, outgoing: IpInterface | undefined): void {
    // A packet that is already under way is entering a tunnel, and stays in its own flow.
    if (this.flowOf(packet) !== undefined) return;
    const classifier = this.#classifier;
    if (packet.getTag(ROUTING_MESSAGE)) {
      classifier.monitor.network.countRouting(1, header.size + packet.size, 0);
      packet.setTag(classifier.tag, null);
      return;
    }
    const ports = header.portsOf(packet.outerHeader, packet.payload);
    if (classifier.ignores(ports)) {
      packet.setTag(classifier.tag, null);
      return;
    }
    const isTcp = ports !== undefined && header.protocol === IpProtocol.tcp;
    if (isTcp && (ports as TcpHeader).flags & (TcpFlag.syn | TcpFlag.rst))
      this.#noteConnection(header, ports);
    const flow = classifier.classify(header, ports, this.#ip);
    if (flow === undefined) {
      const flows = outgoing && classifier.classifyForGroup(header, ports, outgoing);
      if (flows !== undefined) this.reportFirstTxToEach(packet, flows, header.size + packet.size);
      else if (this.#ip.isGroupAddress(header.destination)) classifier.monitor.passed.add("group");
      else if (header.protocol === IpProtocol.icmp || header.protocol === IpProtocol.icmpv6)
        classifier.monitor.passed.add("icmp");
      return;
    }
    this.reportFirstTx(packet, flow, header.size + packet.size);
    if (isTcp && classifier.monitor.settings.interval !== undefined) {
      const window = congestionWindowOf(this.node, header, ports);
      if (window !== undefined) this.reportWindow(flow, window);
    }
  }

  #noteConnection(header: IpHeader, ports: Ports): void {
    const classifier = this.#classifier;
    const stats =
      tcpStatsOf(this.node, header, ports) ?? (classifier.knownFlow(header, ports) ? undefined : REFUSAL);
    if (stats !== undefined) classifier.noteConnection(header, ports, this.#ip, stats);
  }

  #reportIfCopy(header: IpHeader, packet: Packet): void {
    this.reportCopy(packet, header.size + packet.size, ({ key }) => isBetween(header, key));
  }

  /** False for the outer header of a tunnel. */
  #isOwnHeader(header: IpHeader, packet: Packet): boolean {
    // A tunnel adds bytes, and the size is at hand, while the addresses are four cache misses away.
    if (!header.isFragment && header.size + packet.size === this.trackedBytesOf(packet)) return true;
    this.#recognize(packet, header);
    const key = this.flowOf(packet)?.key;
    return key !== undefined && isBetween(header, key);
  }

  /** Gives a packet that a device has rebuilt its tag again, by its uid. Without a `header`, it is still bytes. */
  #recognize(packet: Packet, header: IpHeader | undefined): void {
    const { tag, monitor } = this.#classifier;
    if (packet.getTag(tag) !== undefined) return;
    const flow =
      header && this.#classifier.knownFlow(header, header.portsOf(packet.outerHeader, packet.payload));
    const isBytes = packet.payload !== undefined && (header === undefined || header.isFragment);
    const journey = monitor.tracker.findByUid(
      packet.uid,
      tag,
      flow !== undefined || (isBytes && monitor.tracker.mayHave(packet.uid)),
    );
    if (journey !== undefined) packet.setTag(tag, journey);
    else if (flow?.record !== undefined && packet.uid > flow.record.firstUid)
      monitor.strangersAt.set(flow.id, this.node.name);
  }
}
