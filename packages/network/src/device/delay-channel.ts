import { type Time, type TimeLike, toTime } from "@packetloom/core";
import { Channel } from "./channel.js";
import type { NetDevice } from "./net-device.js";

/** Options of a channel with one delay between all of its devices. */
export interface DelayChannelOptions {
  /** How long a bit takes to cross. Default 0. */
  readonly delay?: TimeLike | undefined;
}

/** A channel with one propagation delay between any two of its devices. */
export abstract class DelayChannel<Device extends NetDevice = NetDevice> extends Channel<Device> {
  #delay = 0;

  constructor({ delay = 0 }: DelayChannelOptions = {}) {
    super();
    this.delay = delay;
  }

  /** How long a bit takes to cross, in nanoseconds. A change holds for frames sent afterwards. */
  get delay(): Time {
    return this.#delay as Time;
  }

  set delay(delay: TimeLike) {
    this.#delay = toTime(delay);
  }
}
