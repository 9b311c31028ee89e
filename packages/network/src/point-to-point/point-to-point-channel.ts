import type { Time } from "@packetloom/core";
import { DelayChannel } from "../device/delay-channel.js";
import { DelayLine } from "../device/delay-line.js";
import type { Packet } from "../packet/packet.js";
import type { PointToPointNetDevice } from "./point-to-point-net-device.js";

/** A full-duplex wire between two devices. */
export class PointToPointChannel extends DelayChannel<PointToPointNetDevice> {
  #first: PointToPointNetDevice | undefined;
  #toFirst: DelayLine | undefined;
  #toSecond: DelayLine | undefined;

  override attach(second: PointToPointNetDevice): void {
    if (this.devices.length === 2)
      throw new Error(`cannot attach ${second.name}: a point-to-point channel has two ends`);
    super.attach(second);
    this.#first ??= second;
  }

  /**
   * Carries a frame whose first bit leaves `sender` now, and whose last leaves after `duration`
   * nanoseconds. Returns false if there is no other end.
   */
  carry(frame: Packet, sender: PointToPointNetDevice, duration: Time): boolean {
    const line = (sender === this.#first ? this.#toSecond : this.#toFirst) ?? this.#openLine(sender);
    line?.send(frame, (duration + this.delay) as Time);
    return line !== undefined;
  }

  #openLine(sender: PointToPointNetDevice): DelayLine | undefined {
    const [first, second] = this.devices;
    if (first === undefined || second === undefined) return undefined;
    const line = new DelayLine(sender === first ? second : first);
    if (sender === first) this.#toSecond = line;
    else this.#toFirst = line;
    return line;
  }
}
