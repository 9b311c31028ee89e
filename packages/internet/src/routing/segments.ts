import { BridgeNetDevice, type Channel, type NetDevice } from "@packetloom/network";

/** Finds which devices can hear each other: those on one channel, or on channels that bridges join. */
export class Segments {
  readonly #segmentOf = new Map<Channel | BridgeNetDevice, object>();

  readonly #isIntact: boolean;

  /** @param isIntact If true, links that are down count as up. */
  constructor(isIntact: boolean) {
    this.#isIntact = isIntact;
  }

  /** An object that is the same for all devices of a segment; undefined for a device with no working link. */
  of(device: NetDevice): object | undefined {
    const start = device instanceof BridgeNetDevice ? device : device.channel;
    if (start === undefined || !(device.isLinkUp || this.#isIntact)) return undefined;
    if (device.isPointToPoint) return start;
    if (!this.#segmentOf.has(start)) this.#explore(start);
    return this.#segmentOf.get(start);
  }

  #explore(start: Channel | BridgeNetDevice): void {
    const reached = new Set([start]);
    for (const part of reached) {
      this.#segmentOf.set(part, start);
      const isBridge = part instanceof BridgeNetDevice;
      for (const port of isBridge ? part.ports : part.devices) {
        const next = isBridge ? port.channel : port.bridge;
        if (next !== undefined && (port.isLinkUp || this.#isIntact)) reached.add(next);
      }
    }
  }
}
