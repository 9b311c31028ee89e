import type { Simulator, Time } from "@packetloom/core";
import type { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";
import { LinkTimes } from "./link-times.js";

/** What a {@link DelayLine} delivers to. */
export interface FrameReceiver {
  readonly node: Node;
  /** Called with each frame as it arrives. */
  receive(frame: Packet): void;
}

/**
 * Frames on their way to one receiver. They arrive in order, so only the oldest needs a place in
 * the scheduler; the others wait here with the sequence numbers that they were given.
 */
export class DelayLine {
  #first: Packet | undefined;
  #last: Packet | undefined;
  readonly #receiver: FrameReceiver;
  readonly #simulator: Simulator;
  readonly #context: number;
  readonly #times: LinkTimes;
  /** The place of the last frame's time of arrival. */
  readonly #lastArrival: number;

  constructor(receiver: FrameReceiver) {
    this.#simulator = receiver.node.simulator;
    this.#context = receiver.node.id;
    this.#receiver = receiver;
    this.#times = this.#simulator.shared(LinkTimes);
    this.#lastArrival = this.#times.add();
  }

  /** Makes `frame` arrive `delay` nanoseconds from now. */
  send(frame: Packet, delay: Time): void {
    const simulator = this.#simulator;
    const last = this.#last;
    const time = simulator.now + delay;
    if (frame.arrivalSequence >= 0)
      throw new Error(`packet ${frame.uid} is already on a link; send a copy of it`);
    const { values } = this.#times;
    const gap = last === undefined ? 0 : time - (values[this.#lastArrival] as number);
    if (gap < 0) {
      this.#overtake(frame, delay);
      return;
    }
    values[this.#lastArrival] = time;
    frame.arrivalSequence = simulator.reserveSequence();
    this.#last = frame;
    if (last === undefined) {
      this.#await(frame, time);
    } else {
      last.nextInLine = frame;
      frame.arrivalGap = gap < 2 ** 30 ? gap | 0 : gap;
    }
  }

  /** @internal */
  wake(): void {
    const frame = this.#first as Packet;
    const next = frame.nextInLine;
    frame.nextInLine = undefined;
    frame.arrivalSequence = -1;
    if (next !== undefined) this.#await(next, this.#simulator.now + (next.arrivalGap as number));
    else this.#first = this.#last = undefined;
    this.#receiver.receive(frame);
  }

  #await(frame: Packet, time: number): void {
    this.#first = frame;
    this.#simulator.wakeAt(this, time as Time, frame.arrivalSequence, this.#context);
  }

  /** After a link's delay was shortened, a frame can be due before those ahead of it. */
  #overtake(frame: Packet, delay: Time): void {
    this.#simulator.scheduleWithContext(this.#context, delay, () => this.#receiver.receive(frame));
  }
}
