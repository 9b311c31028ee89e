import { closeSync } from "node:fs";
import type { Node } from "@packetloom/network";
import { FdNetDevice, type FdNetDeviceOptions } from "./fd-net-device.js";

/** An open TAP device or raw socket. */
export interface HostInterface {
  readonly descriptor: number;
  readonly name: string;
}

/** An {@link FdNetDevice} on one of the host's network interfaces. It needs a real-time run. */
export class HostNetDevice extends FdNetDevice {
  /** The interface's name on the host, such as `tap0`. */
  readonly interfaceName: string;

  /** @internal */
  constructor(node: Node, options: FdNetDeviceOptions, { descriptor, name }: HostInterface) {
    super(node, options);
    this.interfaceName = name;
    this.setFileDescriptor(descriptor);
  }

  override start(): void {
    if (this.simulator.isRunning && !this.simulator.isRealtime) {
      throw new Error(
        `${this.name} talks to a real host through ${this.interfaceName}, so run with runAsync({ realtime: true })`,
      );
    }
    super.start();
  }
}

/** Makes the device, or closes the interface if that fails. */
export function deviceOn(node: Node, options: FdNetDeviceOptions, opened: HostInterface): HostNetDevice {
  try {
    return new HostNetDevice(node, options, opened);
  } catch (error) {
    closeSync(opened.descriptor);
    throw error;
  }
}
