import { type DataRate, type DataRateLike, OptionSet, type Time, toDataRate } from "@packetloom/core";
import { DelayChannel, type DelayChannelOptions } from "../device/delay-channel.js";
import { DelayLine } from "../device/delay-line.js";
import { heldFor } from "../held-warnings.js";
import type { Packet } from "../packet/packet.js";
import type { CsmaNetDevice } from "./csma-net-device.js";

/** Options of a {@link CsmaChannel}. */
export interface CsmaChannelOptions extends DelayChannelOptions {
  /** The rate at which all of its devices send. */
  readonly rate: DataRateLike;
}

export const CSMA_CHANNEL_OPTIONS = new OptionSet<CsmaChannelOptions>("CsmaChannel", {
  rate: "rate",
  delay: "time",
});

/**
 * A half-duplex bus. As in ns-3, every device senses a transmission from its first moment until it has
 * crossed the bus, so devices wait for each other but frames never collide.
 */
export class CsmaChannel extends DelayChannel<CsmaNetDevice> {
  /** In bits per second. */
  readonly rate: DataRate;
  readonly #lines = new Map<CsmaNetDevice, DelayLine>();
  #busyUntil = 0;

  constructor(options: CsmaChannelOptions) {
    super(options);
    CSMA_CHANNEL_OPTIONS.check(options, heldFor(this), new.target !== CsmaChannel);
    this.rate = toDataRate(options.rate);
  }

  override attach(device: CsmaNetDevice): void {
    super.attach(device);
    this.#lines.set(device, new DelayLine(device));
  }

  /** Whether a frame is on the bus at `time`, in nanoseconds. */
  isBusyAt(time: Time): boolean {
    return time < this.#busyUntil;
  }

  /** Carries a frame whose first bit leaves `sender` now, and whose last leaves after `duration` nanoseconds. */
  carry(frame: Packet, sender: CsmaNetDevice, duration: Time): void {
    const delay = (duration + this.delay) as Time;
    this.#busyUntil = sender.simulator.now + delay;
    for (const [device, line] of this.#lines) {
      if (device !== sender) line.send(frame.copy(), delay);
    }
  }
}
