import { Node, type Packet, TagKey } from "@packetloom/network";
import type { LossReason, ProbeStats } from "../result/result.js";
import type { Flow, FlowClassifier } from "./flow-classifier.js";
import type { FlowMonitor } from "./flow-monitor.js";
import { reasonCodeOf } from "./reason-codes.js";
import type { Journey } from "./tracker.js";

/**
 * Watches one node for a monitor. A subclass listens to trace sources and reports what it hears.
 * Reports about packets that its classifier's probes are not tracking are ignored.
 * Creating a probe adds it to the monitor, and has it report what the node's devices drop. A packet that
 * leaves the simulation through one of them counts as received.
 */
export abstract class FlowProbe<Key = unknown> {
  readonly #classifier: FlowClassifier<Key>;
  readonly #monitor: FlowMonitor;
  /** Among the monitor's probes. */
  readonly #position: number;
  /** The node that it watches. */
  readonly node: Node;
  /** @internal Negative if it has none. */
  readonly fixedIndex: number;

  /** @param index A fixed index, as the IP probes have. Without one, it is numbered after those. */
  constructor(classifier: FlowClassifier<Key>, node: Node, index?: number);
  /** @internal For a subclass that calls {@link listenToDevices} when it is needed. */
  constructor(classifier: FlowClassifier<Key>, node: Node, index: number, listensLater: boolean);
  constructor(classifier: FlowClassifier<Key>, node: Node, index?: number, listensLater?: boolean) {
    this.node = node;
    this.#classifier = classifier;
    this.#monitor = classifier.monitor;
    this.#position = this.#monitor.probes.length;
    this.fixedIndex = this.#monitor.addProbe(this, index);
    if (listensLater !== true) this.listenToDevices();
  }

  /** Its number in results. */
  get index(): number {
    const { fixedIndex } = this;
    return fixedIndex >= 0 ? fixedIndex : 2 * Node.all(this.node.simulator).length + ~fixedIndex;
  }

  /** What it has seen so far. To read many probes, take the monitor's result once. */
  getStats(): ProbeStats {
    return this.#monitor.probeStats(this.#position)[0] as ProbeStats;
  }

  /** The number under which a reason appears in the XML. Override it to number reasons of your own. */
  reasonCode(reason: LossReason): number {
    return reasonCodeOf(reason);
  }

  /** @internal */
  protected listenToDevices(): void {
    this.node.deviceDrop.connect((packet, reason) => this.onDeviceDrop(packet, reason));
    this.node.outsideExit.connect((packet, device) => this.#reportExit(packet, device));
  }

  /** Called when one of the node's devices drops a packet. By default it reports that. */
  protected onDeviceDrop(packet: Packet, reason: LossReason): void {
    this.reportDrop(packet, reason);
  }

  /** The flow of a packet that is being tracked, and has not been received yet. */
  protected flowOf(packet: Packet): Flow<Key> | undefined {
    return this.#journeyOf(packet)?.record.flow as Flow<Key> | undefined;
  }

  /** The bytes that such a packet was first reported with. */
  protected trackedBytesOf(packet: Packet): number | undefined {
    return this.#journeyOf(packet)?.bytes;
  }

  /** Reports that a packet of `bytes` enters the network here. It is tracked from now on, if the monitor is on. */
  protected reportFirstTx(packet: Packet, flow: Flow<Key>, bytes: number): void {
    this.#track(packet, flow, bytes, false);
  }

  /** Like {@link reportFirstTx}, for a packet from outside the simulation. The probe counts it when it is forwarded or delivered. */
  protected reportEntry(packet: Packet, flow: Flow<Key>, bytes: number): void {
    this.#track(packet, flow, bytes, true);
  }

  /** Like {@link reportFirstTx}, for a packet that several nodes are to receive, each in a flow of its own. */
  protected reportFirstTxToEach(packet: Packet, flows: ReadonlyMap<Node, Flow<Key>>, bytes: number): void {
    const journeys = new Map<Node, Journey>();
    for (const [receiver, flow] of flows) {
      const journey = this.#monitor.track(flow, this.#position, -1, bytes, false);
      if (journey !== undefined) journeys.set(receiver, journey);
    }
    this.#classifier.groupTag ??= new TagKey(`${this.#classifier.name} group`);
    packet.setTag(this.#classifier.groupTag, journeys);
  }

  /** Reports the congestion window of a flow's sender, in bytes, for its time series. */
  protected reportWindow(flow: Flow<Key>, bytes: number): void {
    flow.record?.timeline?.noteWindow(this.node.simulator.now, bytes);
  }

  /** Reports that a packet, or a fragment of one, of `bytes` is sent on from here. */
  protected reportForwarding(packet: Packet, bytes: number): void {
    const journey = this.#journeyOf(packet);
    if (journey !== undefined) this.#monitor.tracker.forwarded(journey, this.#position, bytes);
  }

  /** Reports that a packet of `bytes` has reached its end here. Of several copies the first is received, and the others are duplicates. */
  protected reportLastRx(packet: Packet, bytes: number): void {
    const journey = this.#journeyOf(packet);
    if (journey !== undefined) this.#monitor.tracker.received(journey, packet, this.#position, bytes);
    else this.reportCopy(packet, bytes);
  }

  /** @internal Counts a duplicate if the packet has been received already. With other `bytes` it is a new packet made of the old one. */
  protected reportCopy(packet: Packet, bytes: number, isOf?: (flow: Flow<Key>) => boolean): void {
    const journey = this.#anyJourneyOf(packet);
    if (journey?.bytes !== bytes || journey.fate !== undefined) return;
    if (isOf?.(journey.record.flow as Flow<Key>) ?? true) journey.record.duplicatePackets++;
  }

  /** Reports that a packet was dropped here. It is lost, unless a copy of it arrives after all. */
  protected reportDrop(packet: Packet, reason: LossReason): void {
    const journey = this.#journeyOf(packet);
    if (journey !== undefined) this.#monitor.tracker.dropped(journey, this.#position, reason);
    // What its sender drops, every receiver misses.
    for (const each of this.#groupOf(packet)?.values() ?? []) {
      if (each.fate !== undefined && each.stations.probeOf(each.lastStation) === this.#position)
        this.#monitor.tracker.dropped(each, this.#position, reason);
    }
  }

  #track(packet: Packet, flow: Flow<Key>, bytes: number, isAtEdge: boolean): void {
    packet.setTag(
      this.#classifier.tag,
      this.#monitor.track(flow, this.#position, packet.uid, bytes, isAtEdge) ?? null,
    );
  }

  #reportExit(frame: Packet, device: object): void {
    const journey = this.#anyJourneyOf(frame);
    if (journey === undefined) return;
    const { record, bytes } = journey;
    if (journey.fate !== undefined) {
      this.#monitor.tracker.received(journey, frame, undefined, bytes);
      if (record.exit?.probe !== this || record.exit.device !== device) record.exit = { device, probe: this };
    } else if (record.exit?.probe === this && record.exit.device === device) {
      // So it is not the node's other probe that hears of it, nor a bridge flooding it to a second host. A later fragment is shorter.
      if (frame.size - (frame.outerHeader?.size ?? 0) >= bytes) record.duplicatePackets++;
    }
  }

  #groupOf(packet: Packet): ReadonlyMap<Node, Journey> | undefined {
    const { groupTag } = this.#classifier;
    return groupTag && packet.getTag(groupTag);
  }

  #anyJourneyOf(packet: Packet): Journey | undefined {
    return packet.getTag(this.#classifier.tag) ?? this.#groupOf(packet)?.get(this.node);
  }

  #journeyOf(packet: Packet): Journey | undefined {
    const journey = this.#anyJourneyOf(packet);
    return journey?.fate === undefined ? undefined : journey;
  }
}
