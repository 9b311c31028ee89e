import { OptionSet } from "@packetloom/core";
import type { MacAddress, Node } from "@packetloom/network";
import { type CreatorOptions, create } from "./creator.js";
import type { FdNetDeviceOptions } from "./fd-net-device.js";
import { deviceOn, type HostNetDevice } from "./host-interface.js";

/** Options of a TAP device. Those that begin with `tap` are for the kernel's end, and the rest for the simulated one. */
export interface TapOptions extends Omit<FdNetDeviceOptions, "encapsulation">, CreatorOptions {
  /** The interface's name. By default the kernel chooses one. */
  readonly deviceName?: string | undefined;
  /** Whether frames carry four bytes of packet information. Default false. */
  readonly modePi?: boolean | undefined;
  /** By default the kernel chooses one. */
  readonly tapMacAddress?: MacAddress | string | undefined;
  /** An address and the length of its mask, such as `"10.200.1.2/24"`. */
  readonly tapIpv4?: string | undefined;
  /** Such as `"fd00:200::2/64"`. */
  readonly tapIpv6?: string | undefined;
}

const OPTIONS = new OptionSet<TapOptions>("TapFdNetDeviceHelper", {
  mtu: "other",
  address: "other",
  rxQueueSize: "other",
  start: "time",
  stop: "end",
  onWarning: "other",
  creator: "other",
  deviceName: "other",
  modePi: "other",
  tapMacAddress: "other",
  tapIpv4: "other",
  tapIpv6: "other",
});

/** A simulation's TAPs whose other ends have addresses in this process's namespace. */
class AddressedTaps {
  readonly all: HostNetDevice[] = [];
}

function warnOfShortCut(device: HostNetDevice, onWarning: (message: string) => void): void {
  const { all } = device.simulator.shared(AddressedTaps);
  const other = all.find(({ isLinkUp }) => isLinkUp);
  all.push(device);
  if (other === undefined) return;
  const message = `${other.interfaceName} and ${device.interfaceName} have addresses in one network namespace, so Linux passes traffic between those directly, and the simulation never sees it; to put programs at both ends of a link, use packetloom exec`;
  if (device.simulator.log.keep("taps-share-namespace", message)) onWarning(message);
}

/** Joins a node to the host's own stack, through a new TAP device. That is up until the device closes or the process ends. */
export class TapFdNetDeviceHelper {
  readonly #options: TapOptions;

  constructor(options: TapOptions = {}) {
    OPTIONS.check(options, undefined, new.target !== TapFdNetDeviceHelper);
    this.#options = { ...options };
  }

  /** Creates the TAP, and gives `node` a device on it. */
  install(node: Node): HostNetDevice {
    const options = this.#options;
    const { deviceName = "", modePi = false } = options;
    const settings = {
      mac: options.tapMacAddress,
      mtu: options.mtu,
      ipv4: options.tapIpv4,
      ipv6: options.tapIpv6,
    };
    const flags = Object.entries(settings).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, String(value)],
    );
    const tap = create(
      ["tap", deviceName, modePi ? "--pi" : "--offloads", ...flags],
      `the TAP device ${deviceName}`.trim(),
      options,
    );
    const device = deviceOn(node, { ...options, mtu: tap.mtu, encapsulation: modePi ? "dixpi" : "dix" }, tap);
    if (options.tapIpv4 ?? options.tapIpv6) warnOfShortCut(device, options.onWarning ?? console.warn);
    return device;
  }
}
