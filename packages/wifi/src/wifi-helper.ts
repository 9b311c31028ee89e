import { OptionSet } from "@packetloom/core";
import { Node } from "@packetloom/network";
import { WifiChannel, type WifiChannelOptions } from "./medium/wifi-channel.js";
import { DEVICE_OPTIONS, type WifiNetDeviceOptions } from "./settings.js";
import { WifiNetDevice } from "./wifi-net-device.js";

/** Options of a Wi-Fi network. */
export interface WifiOptions extends Omit<WifiNetDeviceOptions, "address">, WifiChannelOptions {}

/** What one call of `WifiHelper.install` may add. */
export interface WifiInstallOptions {
  /** One of the nodes, whose stations the others then are. Without it all have the helper's `role`, by default ad hoc. */
  readonly accessPoint?: Node | undefined;
  /** A channel to join, in place of a new one. That gives some of its radios other options than the rest. */
  readonly channel?: WifiChannel | undefined;
}

const { address: _, ...DEVICE_KINDS } = DEVICE_OPTIONS.kinds;
const OPTIONS = new OptionSet<WifiOptions>("WifiHelper", { ...DEVICE_KINDS, propagation: "other" });
const INSTALL_OPTIONS = new OptionSet<WifiInstallOptions>("WifiHelper.install", {
  accessPoint: "other",
  channel: "other",
});

/** Makes Wi-Fi networks of one kind. */
export class WifiHelper {
  readonly #options: WifiOptions;

  constructor(options: WifiOptions) {
    this.#options = { ...options };
  }

  /** Gives each node a radio on one channel, and returns those in the same order. */
  install<const Nodes extends readonly Node[]>(
    nodes: Nodes,
    options: WifiInstallOptions = {},
  ): { -readonly [At in keyof Nodes]: WifiNetDevice } {
    if (!Array.isArray(nodes)) throw new TypeError("WifiHelper needs a list of nodes, as in install([a, b])");
    const log = nodes.map((node) => Node.check(node, "WifiHelper"))[0]?.simulator.log;
    OPTIONS.check(this.#options, log, this.constructor !== WifiHelper);
    INSTALL_OPTIONS.check(options, log);
    const { accessPoint, channel = new WifiChannel({ propagation: this.#options.propagation }) } = options;
    if (accessPoint !== undefined && !nodes.includes(accessPoint))
      throw new RangeError("accessPoint must be one of the nodes");
    const own = DEVICE_OPTIONS.pick(this.#options);
    const devices = nodes.map((node: Node) => {
      const role = accessPoint === undefined ? own.role : node === accessPoint ? "access-point" : "station";
      const device = new WifiNetDevice(node, { ...own, role });
      channel.attach(device);
      return device;
    });
    return devices as { -readonly [At in keyof Nodes]: WifiNetDevice };
  }
}
