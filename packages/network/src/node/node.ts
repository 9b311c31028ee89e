import { checkInteger, type Simulator, TraceSource } from "@packetloom/core";
import type { NetDevice } from "../device/net-device.js";
import { madeWhenRead } from "../made-when-read.js";
import type { DropReason } from "../packet/drop-reason.js";
import type { Packet } from "../packet/packet.js";
import type { Application } from "./application.js";

class NodeList {
  readonly nodes: Node[] = [];
  readonly names = new Set<string>();
}

class NodeTraces {
  readonly deviceDrop: Node["deviceDrop"] = new TraceSource();
  readonly outsideEntry: Node["outsideEntry"] = new TraceSource();
  readonly outsideExit: Node["outsideExit"] = new TraceSource();
}

/** Something that need not listen to a node until that is used. See {@link Node.whenUsed}. */
export interface NodeWatcher {
  nodeUsed(): void;
}

/** The class of something aggregated to a node, by which it is found. */
export type AggregateType<T> = abstract new (...args: never[]) => T;

/** A computer or a router: a place for devices, protocols and applications. */
export class Node {
  static {
    for (const name of ["deviceDrop", "outsideEntry", "outsideExit"] as const)
      madeWhenRead(Node.prototype, name, function (this: Node): Node[typeof name] {
        this.markUsed();
        return (this.#traces as NodeTraces)[name];
      });
  }
  /** The simulation that it belongs to. */
  readonly simulator: Simulator;
  /** Counts from 0 in order of creation. It is the context of the node's events. */
  readonly id: number;
  /** Unique in the simulation. Results show it, and the node's random streams are named after it. */
  readonly name: string;
  /** Its devices, in order of creation. */
  readonly devices: readonly NetDevice[];
  /** Its applications, in order of creation. */
  readonly applications: readonly Application[] = [];
  /** One of its devices, or a queue of one, lost a packet. The packet may still have its link header. */
  declare readonly deviceDrop: TraceSource<[packet: Packet, reason: DropReason, device: NetDevice]>;
  /** A frame has come into the simulation through a device that leads outside. Its payload is a packet of the EtherType `protocol`. */
  declare readonly outsideEntry: TraceSource<[frame: Packet, protocol: number, device: NetDevice]>;
  /** A frame has left the simulation through such a device. */
  declare readonly outsideExit: TraceSource<[frame: Packet, device: NetDevice]>;
  /** Absent until it is used. */
  #traces: NodeTraces | undefined;
  #watchers: NodeWatcher | readonly NodeWatcher[] | undefined;
  // Short lists here and elsewhere grow by `concat`: `push` would reserve 16 more places, which was a third of a node's memory.
  #aggregates: object[] = [];

  /** @param name By default `node0`, `node1` and so on. */
  constructor(simulator: Simulator, name?: string) {
    if (typeof simulator?.shared !== "function")
      throw new TypeError("a node needs its Simulator first, as in createNodes(simulator, 2)");
    const list = simulator.shared(NodeList);
    this.simulator = simulator;
    this.id = list.nodes.length;
    this.name = name ?? `node${this.id}`;
    if (list.names.has(this.name)) throw new RangeError(`there is already a node named "${this.name}"`);
    list.names.add(this.name);
    list.nodes.push(this);
    // This leaves room for one device, which is all that most nodes get.
    const devices: unknown[] = [this];
    devices.pop();
    this.devices = devices as NetDevice[];
  }

  /** Every node of a simulation, by id. */
  static all(simulator: Simulator): readonly Node[] {
    return simulator.shared(NodeList).nodes;
  }

  /** Returns `node`. For callers in plain JavaScript, it throws a TypeError that names `taker` if that is no node. */
  static check(node: Node, taker: string): Node {
    if (node?.simulator !== undefined && node.devices !== undefined) return node;
    const given = Array.isArray(node) ? "a list" : ((node as object | undefined)?.constructor?.name ?? node);
    throw new TypeError(`${taker} needs a node, and was given ${given}`);
  }

  /**
   * Calls `watcher` before the node or its IP first reports anything, and before anyone else can listen; at once if that is past.
   * Listeners that are connected then cost nothing on the many nodes of a large network that no packet reaches.
   */
  whenUsed(watcher: NodeWatcher): void {
    if (this.#traces !== undefined) watcher.nodeUsed();
    else this.#watchers = this.#watchers ? [this.#watchers, watcher].flat() : watcher;
  }

  /** Calls the watchers that wait. A protocol that makes its trace sources on first use calls this then. */
  markUsed(): void {
    if (this.#traces !== undefined) return;
    this.#traces = new NodeTraces();
    const waiting = this.#watchers;
    this.#watchers = undefined;
    for (const watcher of Array.isArray(waiting) ? waiting : [waiting]) watcher?.nodeUsed();
  }

  /** Attaches a protocol or any other object, so that others can find it by its class. */
  aggregate(part: object): void {
    this.#aggregates = this.#aggregates.concat([part]);
  }

  /** The first aggregated object that is a `type`, if there is one. */
  find<T>(type: AggregateType<T>): T | undefined {
    for (const part of this.#aggregates) if (part instanceof type) return part;
    return undefined;
  }

  /** Every aggregated object that is a `type`. */
  findAll<T>(type: AggregateType<T>): T[] {
    return this.#aggregates.filter((part) => part instanceof type) as T[];
  }

  /** Like {@link find}, but throws if there is none. */
  get<T>(type: AggregateType<T>): T {
    const part = this.find(type);
    if (part === undefined) throw new Error(`node "${this.name}" has no ${type.name}; install it first`);
    return part;
  }
}

/** Makes a node for each name. */
export function createNodes<const Names extends readonly string[]>(
  simulator: Simulator,
  names: Names,
): { -readonly [Position in keyof Names]: Node };
/** Makes `count` nodes with default names. */
export function createNodes(simulator: Simulator, count: number): Node[];
export function createNodes(simulator: Simulator, which: number | readonly string[]): Node[] {
  if (Array.isArray(which)) return which.map((name) => new Node(simulator, name));
  if (typeof which !== "number")
    throw new TypeError(
      "write createNodes(simulator, count) or createNodes(simulator, names), with the names in a list",
    );
  return Array.from({ length: checkInteger("the number of nodes", which) }, () => new Node(simulator));
}

/** Returns the nodes that a helper is to join, or throws a TypeError that names it. */
export function checkNodes(nodes: Iterable<Node>, helper: string): Node[] {
  if (typeof nodes?.[Symbol.iterator] !== "function")
    throw new TypeError(`${helper} needs a list of nodes, as in install([a, b])`);
  return Array.from(nodes, (node) => Node.check(node, helper));
}
