import { OptionSet } from "@packetloom/core";
import type { DelayChannelOptions } from "../device/delay-channel.js";
import { checkNodes, type Node } from "../node/node.js";
import { PointToPointChannel } from "./point-to-point-channel.js";
import {
  POINT_TO_POINT_DEVICE_OPTIONS,
  PointToPointNetDevice,
  type PointToPointNetDeviceOptions,
} from "./point-to-point-net-device.js";

/** Options of a point-to-point link. Both ends get the same rate, MTU and kind of queue. */
export interface PointToPointOptions
  extends Omit<PointToPointNetDeviceOptions, "address">,
    DelayChannelOptions {}

const OPTIONS = new OptionSet<PointToPointOptions>("PointToPointHelper", {
  rate: "rate",
  delay: "time",
  queue: "other",
  mtu: "other",
});

/** The ends of a link, given as a list or one by one to the helper `owner`. */
export function twoNodes(given: [readonly Node[]] | [Node, Node], owner: string): [Node, Node] {
  const nodes = checkNodes(Array.isArray(given[0]) ? given[0] : (given.slice(0, 2) as Node[]), owner);
  if (nodes.length !== 2) throw new RangeError(`a point-to-point link joins two nodes, not ${nodes.length}`);
  return nodes as [Node, Node];
}

/** Makes point-to-point links of one kind. */
export class PointToPointHelper {
  readonly #options: PointToPointOptions;

  constructor(options: PointToPointOptions) {
    this.#options = { ...options };
  }

  /** Links the two nodes of a list, and returns their new devices in the same order. */
  install(nodes: readonly Node[]): [PointToPointNetDevice, PointToPointNetDevice];
  /** Links two nodes, and returns their new devices in the same order. */
  install(first: Node, second: Node): [PointToPointNetDevice, PointToPointNetDevice];
  install(...given: [readonly Node[]] | [Node, Node]): [PointToPointNetDevice, PointToPointNetDevice] {
    const [first, second] = twoNodes(given, "PointToPointHelper");
    OPTIONS.check(this.#options, first.simulator.log, this.constructor !== PointToPointHelper);
    const channel = new PointToPointChannel(this.#options);
    const options = POINT_TO_POINT_DEVICE_OPTIONS.pick(this.#options);
    const attach = (node: Node): PointToPointNetDevice => {
      const device = new PointToPointNetDevice(node, options);
      channel.attach(device);
      return device;
    };
    return [attach(first), attach(second)];
  }
}
