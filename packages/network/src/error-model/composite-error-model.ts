import type { Simulator } from "@packetloom/core";
import type { Packet } from "../packet/packet.js";
import { ErrorModel } from "./error-model.js";

/** Several causes of loss on one device. Every model sees every packet, and any of them can lose it. */
export class CompositeErrorModel extends ErrorModel {
  /** Its parts. */
  readonly models: readonly ErrorModel[];

  constructor(models: Iterable<ErrorModel>) {
    super();
    if (typeof models?.[Symbol.iterator] !== "function")
      throw new TypeError("CompositeErrorModel needs a list of error models");
    this.models = [...models];
  }

  override attach(simulator: Simulator, owner: string): this {
    // The first part keeps the streams that it would have alone.
    for (const [at, model] of this.models.entries())
      model.attach(simulator, at === 0 ? owner : `${owner}/${at}`);
    return super.attach(simulator, owner);
  }

  protected override doCorrupt(packet: Packet): boolean {
    let isCorrupt = false;
    for (const model of this.models) isCorrupt = model.isCorrupt(packet) || isCorrupt;
    return isCorrupt;
  }

  protected override doReset(): void {
    for (const model of this.models) model.reset();
  }
}
