import { OptionSet } from "@packetloom/core";
import type { Node } from "../node/node.js";
import { PointToPointChannel } from "../point-to-point/point-to-point-channel.js";
import { twoNodes } from "../point-to-point/point-to-point-helper.js";
import { DIRECTION_KINDS, VariableNetDevice, type VariableNetDeviceOptions } from "./variable-net-device.js";

/** What can differ between the two directions of a link. */
export type LinkDirection = Omit<VariableNetDeviceOptions, "address" | "mtu">;

/** Options of a link that varies. They hold for both directions, each of which draws its own random numbers. */
export interface VariableLinkOptions extends LinkDirection {
  /** The largest packet that it carries, in bytes. Default 1500. */
  readonly mtu?: number | undefined;
  /** Other values for the direction that leaves a node, by the node's name. */
  readonly from?: Readonly<Record<string, LinkDirection>> | undefined;
}

const DIRECTION = new OptionSet<LinkDirection>("A link's direction", DIRECTION_KINDS);
const OPTIONS = new OptionSet<VariableLinkOptions>("VariableLinkHelper", {
  ...DIRECTION_KINDS,
  mtu: "other",
  from: "other",
});

/** Makes point-to-point links with jitter, reordering, duplicates, a trace, changes over time, or directions that differ. */
export class VariableLinkHelper {
  readonly #options: VariableLinkOptions;

  constructor(options: VariableLinkOptions) {
    this.#options = { ...options };
  }

  /** Links the two nodes of a list, and returns their new devices in the same order. */
  install(nodes: readonly Node[]): [VariableNetDevice, VariableNetDevice];
  /** Links two nodes, and returns their new devices in the same order. */
  install(first: Node, second: Node): [VariableNetDevice, VariableNetDevice];
  install(...given: [readonly Node[]] | [Node, Node]): [VariableNetDevice, VariableNetDevice] {
    const [first, second] = twoNodes(given, "VariableLinkHelper");
    const { log } = first.simulator;
    OPTIONS.check(this.#options, log, this.constructor !== VariableLinkHelper);
    const { mtu, delay, from = {} } = this.#options;
    for (const [name, direction] of Object.entries(from)) {
      if (name !== first.name && name !== second.name)
        throw new RangeError(`from names "${name}", but the link joins "${first.name}" and "${second.name}"`);
      DIRECTION.check(direction, log);
    }
    const channel = new PointToPointChannel({ delay });
    const attach = (node: Node): VariableNetDevice => {
      const own = Object.hasOwn(from, node.name) ? DIRECTION.pick(from[node.name] as LinkDirection) : {};
      const shared = { ...DIRECTION.pick(this.#options), delay: undefined };
      const isPacedAlone = own.rate !== undefined || own.trace !== undefined;
      const device = new VariableNetDevice(node, {
        ...shared,
        ...(isPacedAlone && { rate: undefined, trace: undefined }),
        ...own,
        mtu,
      });
      channel.attach(device);
      return device;
    };
    return [attach(first), attach(second)];
  }
}
