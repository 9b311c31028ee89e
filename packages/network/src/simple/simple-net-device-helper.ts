import type { DelayChannelOptions } from "../device/delay-channel.js";
import type { Node } from "../node/node.js";
import { SimpleChannel } from "./simple-channel.js";
import { SimpleNetDevice, type SimpleNetDeviceOptions } from "./simple-net-device.js";

/** Options of a link of simple devices. */
export interface SimpleLinkOptions extends Omit<SimpleNetDeviceOptions, "address">, DelayChannelOptions {}

/** Makes links of {@link SimpleNetDevice}s. */
export class SimpleNetDeviceHelper {
  readonly #options: SimpleLinkOptions;

  constructor(options: SimpleLinkOptions = {}) {
    this.#options = { ...options };
  }

  /** Joins the nodes by one new channel, and returns their new devices in the same order. */
  install<const Nodes extends readonly Node[]>(
    nodes: Nodes,
  ): { -readonly [At in keyof Nodes]: SimpleNetDevice } {
    const channel = new SimpleChannel(this.#options);
    for (const node of nodes) channel.attach(new SimpleNetDevice(node, this.#options));
    return [...channel.devices] as { -readonly [At in keyof Nodes]: SimpleNetDevice };
  }
}
