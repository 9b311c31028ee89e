import { OptionSet, type Time, type TimeLike, toTime } from "@packetloom/core";
import { heldFor } from "../held-warnings.js";
import { Channel } from "./channel.js";
import type { NetDevice } from "./net-device.js";

/** Options of a channel with one delay between all of its devices. */
export interface DelayChannelOptions {
  /** How long a bit takes to cross. Default 0. */
  readonly delay?: TimeLike | undefined;
}

const OPTIONS = new OptionSet<DelayChannelOptions>("A channel", { delay: "time" });

/** A channel with one propagation delay between any two of its devices. */
export abstract class DelayChannel<Device extends NetDevice = NetDevice> extends Channel<Device> {
  #delay = 0;

  constructor(input: DelayChannelOptions = {}) {
    super();
    OPTIONS.check(input, heldFor(this), true);
    this.delay = input.delay ?? 0;
  }

  /** How long a bit takes to cross, in nanoseconds. A change holds for frames sent afterwards. */
  get delay(): Time {
    return this.#delay as Time;
  }

  set delay(delay: TimeLike) {
    this.#delay = toTime(delay);
  }
}
