import {
  type Flow,
  FlowClassifier,
  type FlowDescription,
  type FlowMonitor,
  FlowProbe,
} from "@packetloom/flow-monitor";
import { Node } from "@packetloom/network";
import { Beacon, BeaconHeader } from "./beacon.js";

/** The beacons of one station are a flow. */
class BeaconFlowClassifier extends FlowClassifier<number> {
  readonly #flows = new Map<number, Flow<number>>();

  classify({ station }: BeaconHeader): Flow<number> {
    const flow = this.#flows.get(station) ?? this.addFlow(station);
    this.#flows.set(station, flow);
    return flow;
  }

  override describe(flow: Flow<number>): FlowDescription {
    return { key: { station: flow.key } };
  }
}

class BeaconFlowProbe extends FlowProbe<number> {
  constructor(classifier: BeaconFlowClassifier, node: Node, beacons: readonly Beacon[]) {
    super(classifier, node);
    for (const { sent, heard } of beacons) {
      sent.connect((packet) =>
        this.reportFirstTx(
          packet,
          classifier.classify(packet.peekHeader(BeaconHeader) as BeaconHeader),
          packet.size,
        ),
      );
      heard.connect((packet) => this.reportLastRx(packet, packet.size));
    }
  }
}

/** Has a monitor watch every beacon that its simulation has by now. */
export function watchBeacons(monitor: FlowMonitor): void {
  const classifier = new BeaconFlowClassifier(monitor, "BeaconFlowClassifier");
  for (const node of Node.all(monitor.simulator)) {
    const beacons = node.applications.filter((application) => application instanceof Beacon);
    if (beacons.length > 0) new BeaconFlowProbe(classifier, node, beacons);
  }
}
