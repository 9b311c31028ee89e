import type { Node } from "../node/node.js";
import { CsmaChannel, type CsmaChannelOptions } from "./csma-channel.js";
import { CsmaNetDevice, type CsmaNetDeviceOptions } from "./csma-net-device.js";

/** Options of a LAN. */
export interface CsmaOptions extends Omit<CsmaNetDeviceOptions, "address">, CsmaChannelOptions {}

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
    const channel = new CsmaChannel(this.#options);
    for (const node of nodes) channel.attach(new CsmaNetDevice(node, this.#options));
    return [...channel.devices] as { -readonly [At in keyof Nodes]: CsmaNetDevice };
  }
}
