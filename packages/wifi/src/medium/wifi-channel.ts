import { OptionSet } from "@packetloom/core";
import { Channel } from "@packetloom/network";
import type { Frame } from "../frame.js";
import { LogDistancePropagation } from "../propagation/path-loss.js";
import type { PropagationModel } from "../propagation/propagation-model.js";
import type { Radio } from "../reception/radio.js";
import { SignalPool } from "../reception/signal-pool.js";
import type { WifiNetDevice } from "../wifi-net-device.js";
import { Neighbourhood } from "./neighbourhood.js";
import { Transmission } from "./transmission.js";

/** Options of a {@link WifiChannel}. */
export interface WifiChannelOptions {
  /** By default a `LogDistancePropagation`. */
  readonly propagation?: PropagationModel | undefined;
}

const OPTIONS = new OptionSet<WifiChannelOptions>("WifiChannel", { propagation: "other" });

/** One frequency, shared by radios of one standard and width. Two channels never interfere. */
export class WifiChannel extends Channel<WifiNetDevice> {
  /** How signals weaken on it. */
  readonly propagation: PropagationModel;
  readonly #neighbourhood: Neighbourhood;

  constructor(options: WifiChannelOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== WifiChannel);
    this.propagation = options.propagation ?? new LogDistancePropagation();
    if (typeof this.propagation.loss !== "function")
      throw new TypeError(
        "propagation must be a PropagationModel, such as new RangePropagation({ range: 250 })",
      );
    this.#neighbourhood = new Neighbourhood(this.propagation);
  }

  override attach(device: WifiNetDevice): void {
    const kindOf = ({ mac: { settings } }: WifiNetDevice): string =>
      `${settings.name} at ${settings.shape.width} MHz`;
    const [first = device] = this.devices;
    if (kindOf(first) !== kindOf(device))
      throw new RangeError(
        `${device.name} is ${kindOf(device)}, and cannot share a channel with ${first.name}, which is ${kindOf(first)}`,
      );
    super.attach(device);
    this.#neighbourhood.add(device.mac.radio);
    const { simulator } = device;
    if (!simulator.isRunning) simulator.beforeRun(() => this.#neighbourhood.admitNewcomers());
  }

  /** @internal Returns how long the signal takes to each radio that it reaches, in nanoseconds. */
  carry(frame: Frame, sender: Radio): readonly number[] {
    const audience = this.#neighbourhood.audienceOf(sender, sender.device.simulator.now);
    new Transmission(frame, sender, audience, sender.device.simulator.shared(SignalPool));
    return audience.delays;
  }
}
