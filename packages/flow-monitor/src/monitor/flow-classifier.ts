import { type Node, TagKey } from "@packetloom/network";
import type { ConnectionRecord } from "../details/connection-record.js";
import type { PayloadMeter } from "../details/payload-meter.js";
import type { FlowDescription } from "../result/result.js";
import type { FlowMonitor } from "./flow-monitor.js";
import type { FlowRecord } from "./flow-record.js";
import type { Journey } from "./tracker.js";

/** A flow, as its classifier and probes know it. `Key` is whatever the classifier keeps about it. */
export class Flow<Key = unknown> {
  /** Counts from 1 over all classifiers of the monitor. */
  readonly id: number;
  /** What the classifier made it with. */
  readonly key: Key;
  /** @internal */
  readonly classifier: FlowClassifier<Key>;
  /** @internal Absent until a packet of the flow is tracked. */
  record: FlowRecord | undefined;
  /** @internal Absent unless its sender is a simulated TCP. */
  connection: ConnectionRecord | undefined;

  /** @internal */
  constructor(id: number, key: Key, classifier: FlowClassifier<Key>) {
    this.id = id;
    this.key = key;
    this.classifier = classifier;
  }
}

/**
 * Divides packets into flows. A subclass offers its probes a method that finds a packet's flow,
 * and calls {@link addFlow} for each new one. Creating a classifier adds it to the monitor.
 */
export abstract class FlowClassifier<Key = unknown> {
  /** The monitor that it belongs to. */
  readonly monitor: FlowMonitor;
  /** Its name in results, and of its element in the XML. */
  readonly name: string;
  /** @internal Null on a packet that was sent while the monitor was off. */
  readonly tag: TagKey<Journey | null>;
  /** @internal A packet to a group has a journey for each receiver. Absent until there is such a packet. */
  groupTag: TagKey<ReadonlyMap<Node, Journey>> | undefined;

  /**
   * @param name A letter, then any letters and digits, and then `FlowClassifier`.
   * @param sibling A classifier of the same layer. A packet that either tracks is then seen by the probes of both, as it must be in a tunnel.
   */
  constructor(monitor: FlowMonitor, name: string, sibling?: FlowClassifier<Key>) {
    if (!/^[A-Za-z][A-Za-z\d]*FlowClassifier$/.test(name)) {
      throw new RangeError(
        `"${name}" cannot name a classifier: a name begins with a letter, has only letters and digits, and ends in FlowClassifier, as in MplsFlowClassifier`,
      );
    }
    this.monitor = monitor;
    this.name = name;
    this.tag = sibling?.tag ?? new TagKey(name);
    monitor.addClassifier(this);
  }

  /** What results show about a flow. */
  abstract describe(flow: Flow<Key>): FlowDescription;

  /** A meter for a new flow's payload. Without one, its goodput and completion time are unknown. */
  meterPayload(_flow: Flow<Key>): PayloadMeter | undefined {
    return undefined;
  }

  /** Called when the monitor is reset, for a classifier that keeps counts of its own. Flows and their ids stay. */
  reset(): void {}

  /** Makes a flow with the monitor's next id. */
  protected addFlow(key: Key): Flow<Key> {
    return this.monitor.addFlow(key, this);
  }
}
