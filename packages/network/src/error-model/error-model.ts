import { type RandomStream, type Simulator, type StreamId, StreamSet } from "@packetloom/core";
import { releaseWarnings } from "../held-warnings.js";
import type { Packet } from "../packet/packet.js";

/** Decides which packets are lost. A subclass implements {@link doCorrupt} and, if it has state, {@link doReset}. */
export abstract class ErrorModel {
  #isEnabled = true;
  #simulator: Simulator | undefined;
  #owner = "";
  #streams: StreamSet | undefined;

  /** Whether the packet is to be taken as lost. A disabled model says no, and neither draws nor counts. */
  isCorrupt(packet: Packet): boolean {
    return this.#isEnabled && this.doCorrupt(packet);
  }

  /** Forgets its state. Random streams go on from where they are. */
  reset(): void {
    this.doReset();
  }

  /** Switches it on, as it is when new. */
  enable(): void {
    this.#isEnabled = true;
  }

  /** Switches it off. */
  disable(): void {
    this.#isEnabled = false;
  }

  /** Whether it is switched on. */
  isEnabled(): boolean {
    return this.#isEnabled;
  }

  /**
   * Gives the model its simulation, and a stable name for its random streams. A device does this for
   * you; call it to use a model elsewhere. The first call holds.
   */
  attach(simulator: Simulator, owner: string): this {
    if (this.#simulator === undefined) {
      this.#simulator = simulator;
      this.#owner = owner;
      releaseWarnings(this, simulator);
    } else if (this.#simulator !== simulator) {
      throw new Error(`this error model belongs to ${this.#owner} in another simulation; make a new one`);
    }
    return this;
  }

  /** Decides about one packet, while the model is enabled. */
  protected abstract doCorrupt(packet: Packet): boolean;

  /** Forgets the subclass's state. */
  protected doReset(): void {}

  /** The simulation that it is attached to. */
  protected get simulator(): Simulator {
    if (this.#simulator !== undefined) return this.#simulator;
    throw new Error(
      `${this.constructor.name} needs a simulation: set it on a device, or call attach(simulator, name)`,
    );
  }

  /**
   * This model's random stream for `purpose`. Each call gives the same one, which goes on from its last draw.
   * It is named after the model's owner, or is the stream `pinned`.
   */
  protected openStream(purpose: string, pinned?: StreamId): RandomStream {
    this.#streams ??= new StreamSet((name, id) =>
      this.simulator.randomStream(id ?? `${this.#owner}/${name}`),
    );
    return this.#streams.get(purpose, pinned);
  }
}
