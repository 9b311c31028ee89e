import type { RandomStream, Simulator } from "@packetloom/core";
import type { ErrorRateModel } from "../phy/error-rate-model.js";
import type { WifiRate } from "../phy/rate.js";

/** What a rate control is made with. It serves one radio's frames to one neighbour. */
export interface RateControlContext {
  readonly simulator: Simulator;
  /** What it can choose from, slowest first. */
  readonly rates: readonly WifiRate[];
  readonly errorRateModel: ErrorRateModel;
  /** The radio's random stream for `purpose`, which its rate controls share. */
  openStream(purpose: string): RandomStream;
}

/** What became of one transmission of data. */
export interface RateOutcome {
  readonly rate: WifiRate;
  /** How many frames it had: more than one in an A-MPDU. */
  readonly sent: number;
  /** How many of those were acknowledged. */
  readonly acknowledged: number;
  /** The plain ratio of signal to noise at the receiver, if that answered. No real sender knows it. */
  readonly snr: number | undefined;
  /** Whether this was the frame's last try, and it is now dropped. */
  readonly isGivenUp: boolean;
}

/** Chooses the rate of each data frame to one neighbour. */
export abstract class RateControl {
  /** What it was made with. */
  protected readonly context: RateControlContext;

  constructor(context: RateControlContext) {
    this.context = context;
  }

  /** One of the context's rates, for a frame that has gone unanswered `failures` times. */
  abstract choose(failures: number): WifiRate;

  /** Called after each transmission of data. An RTS that gets no answer says nothing of the rate, and is not reported. */
  report(_outcome: RateOutcome): void {}
}

export class FixedRateControl extends RateControl {
  readonly #rate: WifiRate;

  constructor(context: RateControlContext, rate: WifiRate) {
    super(context);
    this.#rate = rate;
  }

  override choose(): WifiRate {
    return this.#rate;
  }
}
