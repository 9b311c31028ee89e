import { OptionSet } from "@packetloom/core";
import { checkNodes, type Node } from "../node/node.js";
import { CSMA_CHANNEL_OPTIONS, CsmaChannel, type CsmaChannelOptions } from "./csma-channel.js";
import { CSMA_DEVICE_OPTIONS, CsmaNetDevice, type CsmaNetDeviceOptions } from "./csma-net-device.js";

/** Options of a LAN. */
export interface CsmaOptions extends Omit<CsmaNetDeviceOptions, "address">, CsmaChannelOptions {}

const OPTIONS = new OptionSet<CsmaOptions>("CsmaHelper", {
  ...CSMA_CHANNEL_OPTIONS.kinds,
  queue: "other",
  mtu: "other",
  encapsulation: "other",
  backoff: "other",
});

/** Makes LANs of one kind. */
export class CsmaHelper {
  readonly #options: CsmaOptions;

  constructor(options: CsmaOptions) {
    this.#options = { ...options };
  }

  /** Joins the nodes by one new bus, and returns their new devices in the same order. */
  install<const Nodes extends readonly Node[]>(
    nodes: Nodes,
  ): { -readonly [At in keyof Nodes]: CsmaNetDevice } {
    const members = checkNodes(nodes, "CsmaHelper");
    OPTIONS.check(this.#options, members[0]?.simulator.log, this.constructor !== CsmaHelper);
    const channel = new CsmaChannel(CSMA_CHANNEL_OPTIONS.pick(this.#options));
    const options = CSMA_DEVICE_OPTIONS.pick(this.#options);
    for (const node of members) channel.attach(new CsmaNetDevice(node, options));
    return [...channel.devices] as { -readonly [At in keyof Nodes]: CsmaNetDevice };
  }
}
