import { Channel, Node } from "@packetloom/network";
import { FdNetDevice, type FdNetDeviceOptions } from "./fd-net-device.js";
import { socketPair } from "./native.js";

/** Tells routing that two devices are neighbours. Their frames go through the kernel. */
class SocketPairChannel extends Channel<FdNetDevice> {}

/** Makes {@link FdNetDevice}s on descriptors of your own, or on a socket pair. */
export class FdNetDeviceHelper {
  readonly #options: FdNetDeviceOptions;

  constructor(options: FdNetDeviceOptions = {}) {
    this.#options = { ...options };
  }

  /** Gives a node a device. Without a `descriptor`, call its `setFileDescriptor` before it starts. */
  install(node: Node, descriptor?: number): FdNetDevice;
  /** Gives each of several nodes a device, in the same order. Call `setFileDescriptor` on each before it starts. */
  install(nodes: Iterable<Node>): FdNetDevice[];
  install(given: Node | Iterable<Node>, descriptor?: number): FdNetDevice | FdNetDevice[] {
    if (typeof (given as Iterable<Node>)?.[Symbol.iterator] === "function") {
      const nodes = Array.from(given as Iterable<Node>, (node) => Node.check(node, "FdNetDeviceHelper"));
      if (descriptor !== undefined || (this.#options.address !== undefined && nodes.length > 1))
        throw new RangeError(
          "several nodes cannot share one descriptor or one address; install each by itself",
        );
      return nodes.map((node) => this.install(node));
    }
    const device = new FdNetDevice(given as Node, this.#options);
    if (descriptor !== undefined) device.setFileDescriptor(descriptor);
    return device;
  }

  /** Joins two nodes by a socket pair. This also works without real time, and then gives the same result in each run. */
  installPair(first: Node, second: Node): [FdNetDevice, FdNetDevice] {
    const options = { ...this.#options, address: undefined };
    const devices: [FdNetDevice, FdNetDevice] = [
      new FdNetDevice(first, options),
      new FdNetDevice(second, options),
    ];
    const channel = new SocketPairChannel();
    for (const device of devices) channel.attach(device);
    const [one, other] = socketPair();
    devices[0].setFileDescriptor(one);
    devices[1].setFileDescriptor(other);
    devices[0].pairWith(devices[1]);
    devices[1].pairWith(devices[0]);
    return devices;
  }
}
