import { type RandomStream, StreamSet } from "@packetloom/core";
import { releaseWarnings } from "../held-warnings.js";
import type { NetDevice } from "./net-device.js";
import { Topology } from "./topology.js";

/** A medium that joins devices. A subclass decides how frames cross it; routing reads {@link devices}. */
export abstract class Channel<Device extends NetDevice = NetDevice> {
  #devices: Device[] = [];
  #streams: StreamSet | undefined;

  /** The attached devices, in order of attachment. */
  get devices(): readonly Device[] {
    return this.#devices;
  }

  /** Whether the link works at every device. Setting it takes the whole link down, or up. */
  get isUp(): boolean {
    return this.#devices.every((device) => device.isLinkUp);
  }

  set isUp(isUp: boolean) {
    for (const device of this.#devices) device.isLinkUp = isUp;
  }

  /** Joins a device to the medium. A device has one channel, for life. */
  attach(device: Device): void {
    if (device.channel !== undefined) throw new Error(`${device.name} is already attached to a channel`);
    const first = this.#devices[0];
    if (first !== undefined && first.simulator !== device.simulator) {
      throw new Error(`${first.name} and ${device.name} belong to different simulators`);
    }
    (device as { channel: Channel | undefined }).channel = this;
    this.#devices = this.#devices.concat([device]);
    device.simulator.shared(Topology).version++;
    if (first === undefined) releaseWarnings(this, device.simulator);
  }

  /** This channel's random stream for `purpose`, named after its first device. Each call gives the same one. */
  protected openStream(purpose: string): RandomStream {
    this.#streams ??= new StreamSet((name) => {
      const [first] = this.#devices;
      if (first === undefined) throw new Error(`${this.constructor.name} can draw only once it has a device`);
      return first.simulator.randomStream(`${first.name}/channel/${name}`);
    });
    return this.#streams.get(purpose);
  }
}
