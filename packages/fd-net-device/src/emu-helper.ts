import { OptionSet } from "@packetloom/core";
import type { Encapsulation, Node } from "@packetloom/network";
import { type CreatorOptions, create } from "./creator.js";
import type { FdNetDeviceOptions } from "./fd-net-device.js";
import { FD_DEVICE_OPTIONS } from "./fd-net-device.js";
import { deviceOn, type HostNetDevice } from "./host-interface.js";

/** Options of a device on a real interface. Its MTU is by default the interface's. */
export interface EmuOptions extends FdNetDeviceOptions, CreatorOptions {
  /** The name of an Ethernet interface that is up. */
  readonly deviceName: string;
  readonly encapsulation?: Encapsulation | undefined;
}

const OPTIONS = new OptionSet<EmuOptions>("EmuFdNetDeviceHelper", {
  ...FD_DEVICE_OPTIONS.kinds,
  creator: "other",
  deviceName: "other",
});

/**
 * Puts a node on the real network of one of the host's interfaces, through a raw socket. The device has
 * a MAC address of its own, which must be unique there, and the interface is promiscuous while it is open.
 */
export class EmuFdNetDeviceHelper {
  readonly #options: EmuOptions;

  constructor(options: EmuOptions) {
    OPTIONS.check(options, undefined, new.target !== EmuFdNetDeviceHelper);
    if (!options?.deviceName)
      throw new TypeError("EmuFdNetDeviceHelper needs the deviceName of an interface");
    this.#options = { ...options };
  }

  /** Opens the socket, and gives `node` a device on it. */
  install(node: Node): HostNetDevice {
    const options = this.#options;
    const raw = create(["raw", options.deviceName], `a raw socket on ${options.deviceName}`, options);
    const mtu =
      options.mtu ??
      (options.encapsulation === "llc" ? Math.min(raw.mtu, 1500) - 8 : Math.min(raw.mtu, 65535));
    return deviceOn(node, { ...options, mtu }, raw);
  }
}
