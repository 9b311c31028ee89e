import { Ring } from "@packetloom/core";
import type { AckSample, CongestionState } from "./congestion-control.js";

const BETA = 0.7;
const LOSS_THRESHOLD = 0.02;
const NO_BOUND = Number.POSITIVE_INFINITY;

/** What BBRv3 believes of its path. Rates are bits per second, and volumes bytes. */
export class PathModel {
  /** The most in flight that has not caused too much loss. */
  longTermInFlight = NO_BOUND;
  /** What recent losses allow, until the next probe. */
  shortTermInFlight = NO_BOUND;
  shortTermBandwidth = NO_BOUND;
  /** The most that was delivered in one round trip of the last round. */
  latestInFlight = 0;
  /** For the segment that was acknowledged last: what was in flight when it was sent, and what has been lost since. */
  inFlightThen = 0;
  lostSince = 0;
  /** Whether a round that had losses has just ended, and how many ACKs of it told of some. */
  endedRoundLosses = 0;
  #cycleBandwidth = 0;
  #lastCycleBandwidth = 0;
  #latestBandwidth = 0;
  #lossRoundEnd = 0;
  #lossesInRound = 0;
  #lost = 0;
  #delivered = 0;
  #savedBounds: readonly [number, number, number] = [0, 0, 0];
  /** Threes of what was delivered, in flight and lost as segments were sent, which stand in for a note on each segment. */
  readonly #history = new Ring<number>();

  /** The highest rate of this cycle of probing and the last. */
  get maxBandwidth(): number {
    return Math.max(this.#cycleBandwidth, this.#lastCycleBandwidth);
  }

  get bandwidth(): number {
    return Math.min(this.maxBandwidth, this.shortTermBandwidth);
  }

  get isLossTooHigh(): boolean {
    return this.lostSince > LOSS_THRESHOLD * this.inFlightThen;
  }

  observe(state: CongestionState, ack: AckSample, isProbing: boolean): void {
    const { deliveryRate, sampledBytes = 0 } = ack;
    const deliveredThen = state.delivered - sampledBytes;
    this.#lookBack(ack, deliveredThen);
    this.#delivered = state.delivered;
    if (ack.lostBytes > 0 && this.#lossesInRound++ === 0) this.#lossRoundEnd = state.delivered;
    if (!ack.isAppLimited || deliveryRate >= this.maxBandwidth)
      this.#cycleBandwidth = Math.max(this.#cycleBandwidth, deliveryRate);
    this.#latestBandwidth = Math.max(this.#latestBandwidth, deliveryRate);
    this.latestInFlight = Math.max(this.latestInFlight, sampledBytes);
    this.endedRoundLosses = 0;
    if (sampledBytes === 0 || deliveredThen < this.#lossRoundEnd) return;
    if (this.#lossesInRound > 0 && !isProbing) {
      const [bandwidth, inFlight] = [this.shortTermBandwidth, this.shortTermInFlight];
      this.shortTermBandwidth = Math.max(
        this.#latestBandwidth,
        BETA * (bandwidth === NO_BOUND ? this.maxBandwidth : bandwidth),
      );
      this.shortTermInFlight = Math.max(
        this.latestInFlight,
        BETA * (inFlight === NO_BOUND ? state.cwnd : inFlight),
      );
    }
    this.endedRoundLosses = this.#lossesInRound;
    this.#lossesInRound = 0;
    this.#lossRoundEnd = state.delivered;
    this.#latestBandwidth = deliveryRate;
    this.latestInFlight = sampledBytes;
  }

  /** After too much loss, though never by more than CUBIC would. */
  lowerLongTerm(target: number): void {
    this.longTermInFlight = Math.max(this.inFlightThen, BETA * target);
  }

  saveBounds(): void {
    this.#savedBounds = [this.longTermInFlight, this.shortTermInFlight, this.shortTermBandwidth];
  }

  /** After a loss that was none. A bound that has risen meanwhile stays. */
  restoreBounds(): void {
    const [longTerm, shortTerm, bandwidth] = this.#savedBounds;
    this.longTermInFlight = Math.max(this.longTermInFlight, longTerm);
    this.shortTermInFlight = Math.max(this.shortTermInFlight, shortTerm);
    this.shortTermBandwidth = Math.max(this.shortTermBandwidth, bandwidth);
    this.#lossesInRound = 0;
  }

  nextCycle(): void {
    if (this.#cycleBandwidth === 0) return;
    this.#lastCycleBandwidth = this.#cycleBandwidth;
    this.#cycleBandwidth = 0;
  }

  forgetShortTerm(): void {
    this.shortTermBandwidth = this.shortTermInFlight = NO_BOUND;
  }

  forgetSignals(): void {
    this.#lossesInRound = this.#latestBandwidth = this.latestInFlight = 0;
  }

  #lookBack({ priorInFlight, lostBytes, deliveredBytes }: AckSample, deliveredThen: number): void {
    const history = this.#history;
    if (deliveredBytes > 0) {
      for (const value of [this.#delivered, priorInFlight, this.#lost]) history.push(value);
      while (history.length > 3 && (history.peek() as number) < deliveredThen)
        for (let field = 0; field < 3; field++) history.shift();
    }
    this.#lost += lostBytes;
    this.inFlightThen = history.peek(1) ?? priorInFlight;
    this.lostSince = this.#lost - (history.peek(2) ?? 0);
  }
}
