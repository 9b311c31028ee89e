import { type RandomStream, StreamSet } from "@packetloom/core";
import type { MobilityModel } from "@packetloom/mobility";

/** In metres per second. */
export const SPEED_OF_LIGHT = 299_792_458;

/** Says how much of a signal is lost between two nodes. */
export abstract class PropagationModel {
  readonly #streams = new WeakMap<MobilityModel, StreamSet>();

  /** Override this with true if the loss stays the same while neither node moves. It is then asked for once, not for each frame. */
  get isSteady(): boolean {
    return false;
  }

  /** The loss in dB, or infinity if nothing arrives. `distance` is in metres. */
  abstract loss(distance: number, from: MobilityModel, to: MobilityModel): number;

  /** A distance in metres beyond which the loss is always above `loss`, in dB. With the default, infinity, each frame costs every radio. */
  reach(_loss: number): number {
    return Number.POSITIVE_INFINITY;
  }

  /** A random stream for `purpose`, named after the sending node. Each call gives the same one. */
  protected openStream(purpose: string, from: MobilityModel): RandomStream {
    let streams = this.#streams.get(from);
    if (streams === undefined) {
      const { simulator, name } = from.node;
      streams = new StreamSet((own) => simulator.randomStream(`${name}/propagation/${own}`));
      this.#streams.set(from, streams);
    }
    return streams.get(purpose);
  }
}
