import { OptionSet } from "@packetloom/core";
import type { DelayChannelOptions } from "../device/delay-channel.js";
import { checkNodes, type Node } from "../node/node.js";
import { SimpleChannel } from "./simple-channel.js";
import { SIMPLE_DEVICE_OPTIONS, SimpleNetDevice, type SimpleNetDeviceOptions } from "./simple-net-device.js";

/** Options of a link of simple devices. */
export interface SimpleLinkOptions extends Omit<SimpleNetDeviceOptions, "address">, DelayChannelOptions {}

const OPTIONS = new OptionSet<SimpleLinkOptions>("SimpleNetDeviceHelper", {
  rate: "rate",
  delay: "time",
  queue: "other",
  mtu: "other",
  pointToPoint: "other",
});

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
    const members = checkNodes(nodes, "SimpleNetDeviceHelper");
    OPTIONS.check(this.#options, members[0]?.simulator.log, this.constructor !== SimpleNetDeviceHelper);
    const channel = new SimpleChannel(this.#options);
    const options = SIMPLE_DEVICE_OPTIONS.pick(this.#options);
    for (const node of members) channel.attach(new SimpleNetDevice(node, options));
    return [...channel.devices] as { -readonly [At in keyof Nodes]: SimpleNetDevice };
  }
}
