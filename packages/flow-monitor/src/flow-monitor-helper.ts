import type { Simulator } from "@packetloom/core";
import { IpLayer } from "@packetloom/internet";
import { BridgeNetDevice, Node } from "@packetloom/network";
import { EdgeProbe } from "./ip/edge-probe.js";
import { IpFlowClassifier } from "./ip/ip-flow-classifier.js";
import { IpFlowProbe } from "./ip/ip-flow-probe.js";
import { FlowMonitor } from "./monitor/flow-monitor.js";
import type { FlowMonitorOptions } from "./monitor/options.js";

function isBridge(node: Node): boolean {
  return node.devices.some((device) => device instanceof BridgeNetDevice);
}

/** Makes one monitor, and puts its IP probes on nodes. Each helper's monitor is independent of the others. */
export class FlowMonitorHelper {
  /** The monitor that the probes report to. */
  readonly monitor: FlowMonitor;
  readonly #classifiers: Readonly<Record<4 | 6, IpFlowClassifier>>;
  /** By probe index, whether it has made that one. */
  readonly #hasProbe: boolean[] = [];

  constructor(simulator: Simulator, options: FlowMonitorOptions = {}) {
    this.monitor = new FlowMonitor(simulator, options);
    const ipv4 = new IpFlowClassifier(this.monitor, 4, options);
    this.#classifiers = { 4: ipv4, 6: new IpFlowClassifier(this.monitor, 6, options, ipv4) };
  }

  /** Watches a node, or each of several. A flow's packets are seen only if both its ends are watched. */
  install(nodes: Node | Iterable<Node>): FlowMonitor {
    const isList = typeof (nodes as Iterable<Node>)?.[Symbol.iterator] === "function";
    for (const node of isList ? (nodes as Iterable<Node>) : [nodes as Node]) {
      const layers = Node.check(node, "FlowMonitorHelper").findAll(IpLayer);
      if (layers.length === 0) this.#watchBridge(node);
      for (const ip of layers)
        if (this.#claim(node, ip.version)) new IpFlowProbe(this.#classifiers[ip.version], ip);
    }
    return this.monitor;
  }

  /** Watches every node that has an internet stack or a bridge by now. */
  installAll(): FlowMonitor {
    const nodes = Node.all(this.monitor.simulator).filter((node) => node.find(IpLayer) || isBridge(node));
    if (nodes.length === 0) throw new Error("no node has an internet stack to watch; install that first");
    return this.install(nodes);
  }

  #watchBridge(node: Node): void {
    if (!isBridge(node))
      throw new Error(`node "${node.name}" has no internet stack to watch; install that first`);
    if (!this.#claim(node, 4)) return;
    const probe = new EdgeProbe(this.#classifiers[4], node, 2 * node.id);
    for (const classifier of Object.values(this.#classifiers)) probe.watchEntries(classifier, undefined);
  }

  /** Returns false if it has a probe there already. */
  #claim({ id, simulator }: Node, version: 4 | 6): boolean {
    // The probe refuses a node of another simulation.
    if (simulator !== this.monitor.simulator) return true;
    const index = 2 * id + Number(version === 6);
    const isNew = !this.#hasProbe[index];
    this.#hasProbe[index] = true;
    return isNew;
  }
}
