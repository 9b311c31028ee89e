import { checkNumber, OptionSet } from "@packetloom/core";
import {
  type AckSample,
  CongestionControl,
  type CongestionSignal,
  type CongestionState,
} from "./congestion-control.js";
import { growEachRound, QueueGauge } from "./growth.js";

/** Options of {@link Veno}. */
export interface VenoOptions {
  /** From this many of its own segments in queues, the path counts as congested. Default 3. */
  readonly beta?: number | undefined;
}

const OPTIONS = new OptionSet<VenoOptions>("Veno", { beta: "other" });

/** Veno (Fu and Liew, 2003): a loss that comes with empty queues is taken as random, and costs only a fifth of the window. */
export class Veno extends CongestionControl {
  readonly #beta: number;
  readonly #gauge = new QueueGauge();

  constructor(options: VenoOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== Veno);
    this.#beta = checkNumber("beta", options.beta ?? 3, 0);
  }

  override observe(_state: CongestionState, ack: AckSample): void {
    this.#gauge.observe(ack);
  }

  override grow(state: CongestionState, { ackedBytes }: AckSample): void {
    growEachRound(
      state,
      this.slowStart(state, ackedBytes),
      this.#gauge.queued(state) < this.#beta ? 1 : 1 / 2,
    );
  }

  override reduce(state: CongestionState, signal: CongestionSignal): number {
    const isRandom = signal === "loss" && this.#gauge.queued(state) < this.#beta;
    return state.flightSize * (isRandom ? 4 / 5 : 1 / 2);
  }
}
