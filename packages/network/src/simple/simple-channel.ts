import type { Time } from "@packetloom/core";
import { DelayChannel } from "../device/delay-channel.js";
import { DelayLine } from "../device/delay-line.js";
import type { Packet } from "../packet/packet.js";
import type { SimpleNetDevice } from "./simple-net-device.js";

/** An ideal shared medium: every other device gets a copy of each frame, and nothing collides. */
export class SimpleChannel extends DelayChannel<SimpleNetDevice> {
  readonly #lines = new Map<SimpleNetDevice, DelayLine>();

  override attach(device: SimpleNetDevice): void {
    super.attach(device);
    this.#lines.set(device, new DelayLine(device));
  }

  /** Carries a frame whose first bit leaves `sender` now, and whose last leaves after `duration` nanoseconds. */
  carry(frame: Packet, sender: SimpleNetDevice, duration: Time): void {
    for (const [device, line] of this.#lines) {
      if (device !== sender) line.send(frame.copy(), (duration + this.delay) as Time);
    }
  }
}
