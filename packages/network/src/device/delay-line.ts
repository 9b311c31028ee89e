import { Ring, type Simulator, type Time } from "@packetloom/core";
import type { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";

/**
 * Frames on their way to one receiver. They arrive in order, so only the oldest needs a place in
 * the scheduler; the others wait here with the sequence numbers that they were given.
 */
export class DelayLine {
  readonly #simulator: Simulator;
  readonly #context: number;
  readonly #receive: (frame: Packet) => void;
  readonly #frames = new Ring<Packet>();
  /** A ring of (arrival time, sequence number) for each frame but the oldest. It holds only doubles, so V8 does not box them. */
  #arrivals: number[] = [];
  #firstArrival = 0;
  #latestTime = 0;

  /** @param receive Called on the node `receiver` with each frame as it arrives. */
  constructor(receiver: Node, receive: (frame: Packet) => void) {
    this.#simulator = receiver.simulator;
    this.#context = receiver.id;
    this.#receive = receive;
  }

  /** Makes `frame` arrive `delay` nanoseconds from now. */
  send(frame: Packet, delay: Time): void {
    const simulator = this.#simulator;
    const time = simulator.now + delay;
    if (time < this.#latestTime) {
      this.#overtake(frame, delay);
      return;
    }
    this.#latestTime = time;
    const sequence = simulator.reserveSequence();
    const used = 2 * (this.#frames.length - 1);
    this.#frames.push(frame);
    if (used < 0) {
      simulator.wakeAt(this, time as Time, sequence, this.#context);
      return;
    }
    if (used === this.#arrivals.length) this.#grow();
    const at = (this.#firstArrival + used) & (this.#arrivals.length - 1);
    this.#arrivals[at] = time;
    this.#arrivals[at + 1] = sequence;
  }

  /** @internal */
  wake(): void {
    const frame = this.#frames.shift() as Packet;
    if (this.#frames.length > 0) {
      const arrivals = this.#arrivals;
      const at = this.#firstArrival;
      this.#firstArrival = (at + 2) & (arrivals.length - 1);
      this.#simulator.wakeAt(this, arrivals[at] as Time, arrivals[at + 1] as number, this.#context);
    }
    this.#receive(frame);
  }

  /** After a link's delay was shortened, a frame can be due before those ahead of it. */
  #overtake(frame: Packet, delay: Time): void {
    this.#simulator.scheduleWithContext(this.#context, delay, () => this.#receive(frame));
  }

  #grow(): void {
    const old = this.#arrivals;
    const grown = [0.5];
    for (let at = 0; at < Math.max(4, 2 * old.length); at++) {
      grown[at] = at < old.length ? (old[(this.#firstArrival + at) % old.length] as number) : 0;
    }
    this.#arrivals = grown;
    this.#firstArrival = 0;
  }
}
