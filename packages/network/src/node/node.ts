import { checkInteger, type Simulator, TraceSource } from "@packetloom/core";
import type { NetDevice } from "../device/net-device.js";
import type { DropReason } from "../packet/drop-reason.js";
import type { Packet } from "../packet/packet.js";
import type { Application } from "./application.js";

class NodeList {
  readonly nodes: Node[] = [];
  readonly names = new Set<string>();
}

/** The class of something aggregated to a node, by which it is found. */
export type AggregateType<T> = abstract new (...args: never[]) => T;

/** A computer or a router: a place for devices, protocols and applications. */
export class Node {
  /** The simulation that it belongs to. */
  readonly simulator: Simulator;
  /** Counts from 0 in order of creation. It is the context of the node's events. */
  readonly id: number;
  /** Unique in the simulation. Results show it, and the node's random streams are named after it. */
  readonly name: string;
  /** Its devices, in order of creation. */
  readonly devices: readonly NetDevice[] = [];
  /** Its applications, in order of creation. */
  readonly applications: readonly Application[] = [];
  /** One of its devices, or a queue of one, lost a packet. The packet may still have its link header. */
  readonly deviceDrop = new TraceSource<[packet: Packet, reason: DropReason, device: NetDevice]>();
  /** A frame has come into the simulation through a device that leads outside. Its payload is a packet of the EtherType `protocol`. */
  readonly outsideEntry = new TraceSource<[frame: Packet, protocol: number, device: NetDevice]>();
  /** A frame has left the simulation through such a device. */
  readonly outsideExit = new TraceSource<[frame: Packet, device: NetDevice]>();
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

  /** Attaches a protocol or any other object, so that others can find it by its class. */
  aggregate(part: object): void {
    this.#aggregates = this.#aggregates.concat([part]);
  }

  /** The first aggregated object that is a `type`, if there is one. */
  find<T>(type: AggregateType<T>): T | undefined {
    return this.#aggregates.find((part) => part instanceof type) as T | undefined;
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
