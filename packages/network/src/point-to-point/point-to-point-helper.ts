import type { DelayChannelOptions } from "../device/delay-channel.js";
import type { Node } from "../node/node.js";
import { PointToPointChannel } from "./point-to-point-channel.js";
import { PointToPointNetDevice, type PointToPointNetDeviceOptions } from "./point-to-point-net-device.js";

/** Options of a point-to-point link. Both ends get the same rate, MTU and kind of queue. */
export interface PointToPointOptions
  extends Omit<PointToPointNetDeviceOptions, "address">,
    DelayChannelOptions {}

/** Makes point-to-point links of one kind. */
export class PointToPointHelper {
  readonly #options: PointToPointOptions;

  constructor(options: PointToPointOptions) {
    this.#options = { ...options };
  }

  /** Links two nodes, and returns their new devices in the same order. */
  install(first: Node, second: Node): [PointToPointNetDevice, PointToPointNetDevice] {
    const channel = new PointToPointChannel(this.#options);
    const attach = (node: Node): PointToPointNetDevice => {
      const device = new PointToPointNetDevice(node, this.#options);
      channel.attach(device);
      return device;
    };
    return [attach(first), attach(second)];
  }
}
