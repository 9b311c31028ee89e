import { closeSync } from "node:fs";
import type { WarningSink } from "@packetloom/core";
import type { HostCounts, Node } from "@packetloom/network";
import { FdNetDevice, type FdNetDeviceOptions } from "./fd-net-device.js";
import { type CountDrops, KernelDrops, socketDrops, tapDrops } from "./kernel-drops.js";
import { Framing, must, native } from "./native.js";

/** An open TAP device or raw socket. */
export interface HostInterface {
  readonly descriptor: number;
  readonly name: string;
  /** For a TAP whose counters are not to be found from its descriptor. */
  readonly countTapDrops?: CountDrops | undefined;
}

/** An {@link FdNetDevice} on one of the host's network interfaces. It needs a real-time run. */
export class HostNetDevice extends FdNetDevice {
  /** The interface's name on the host, such as `tap0`. */
  readonly interfaceName: string;
  readonly #kernelDrops: KernelDrops;

  /** @internal */
  constructor(node: Node, options: FdNetDeviceOptions, { descriptor, name, countTapDrops }: HostInterface) {
    super(node, options);
    this.interfaceName = name;
    this.framing = must<Framing>(native().takeOverOffloads(descriptor), `take over the offloads of ${name}`);
    this.#kernelDrops = new KernelDrops(
      this.framing === Framing.socketWithOffloads
        ? socketDrops(descriptor)
        : (countTapDrops ?? tapDrops(descriptor)),
    );
    this.setFileDescriptor(descriptor);
  }

  override get hostCounts(): HostCounts {
    const counts = super.hostCounts as HostCounts;
    const drops = this.#kernelDrops.look(this.framesRead);
    return { ...counts, kernelDrops: drops === undefined ? null : drops + (counts.kernelDrops ?? 0) };
  }

  override start(): void {
    if (this.simulator.isRunning && !this.simulator.isRealtime) {
      throw new Error(
        `${this.name} talks to a real host through ${this.interfaceName}, so run with runAsync({ realtime: true })`,
      );
    }
    super.start();
  }

  override close(): void {
    this.#kernelDrops.close(this.framesRead);
    super.close();
  }

  /** @internal */
  protected override betweenEvents(): void {
    super.betweenEvents();
    this.#kernelDrops.lookIfDue(this.framesRead);
  }

  /** @internal */
  protected override warnOfDrops(counts: HostCounts, sink: WarningSink): void {
    super.warnOfDrops(counts, sink);
    const host = `the host at ${JSON.stringify(this.node.name)}`;
    const cure =
      this.framing === Framing.socketWithOffloads
        ? "raise the raw socket's buffer with sysctl net.core.rmem_max=4194304"
        : `lengthen the TAP's queue with ip link set ${this.interfaceName} txqueuelen 10000`;
    if (counts.kernelDrops === null)
      sink.warn(
        "kernel-drops-unknown",
        `the kernel may have dropped frames from ${host}, and its count cannot be read, since ${this.interfaceName} has gone to another namespace or was deleted; use packetloom exec, or end the run before the namespace`,
      );
    else if (counts.kernelDrops > 0)
      sink.warn(
        "kernel-drops",
        `the kernel dropped ${counts.kernelDrops.toLocaleString("en")} frames or large segments from ${host} before they could be read, and no flow counts them as sent or lost; send more slowly, or ${cure}`,
      );
  }
}

/** Makes the device, or closes the interface if that fails. */
export function deviceOn(
  node: Node,
  options: FdNetDeviceOptions,
  opened: HostInterface,
  Device: typeof HostNetDevice = HostNetDevice,
): HostNetDevice {
  try {
    return new Device(node, options, opened);
  } catch (error) {
    closeSync(opened.descriptor);
    throw error;
  }
}
