import { OptionSet, type TimeLike, toTime } from "@packetloom/core";
import {
  type AckSample,
  CongestionControl,
  type CongestionSignal,
  type CongestionState,
} from "./congestion-control.js";
import { growEachRound } from "./growth.js";

/** Options of {@link Htcp}. */
export interface HtcpOptions {
  /** For so long after a loss it grows as Reno does. Default 1 s. */
  readonly lowSpeedTime?: TimeLike | undefined;
}

const [LEAST_BACKOFF, MOST_BACKOFF] = [0.5, 0.8];
/** A greater change of throughput between two losses means that the path has changed. */
const STEADY_WITHIN = 0.2;

const OPTIONS = new OptionSet<HtcpOptions>("Htcp", { lowSpeedTime: "time" });

/** H-TCP (Leith and Shorten, 2004): it grows ever faster with the time since a loss, and backs off just enough to empty the queue. */
export class Htcp extends CongestionControl {
  readonly #lowSpeedTime: number;
  #backoff = LEAST_BACKOFF;
  #congestedAt = 0;
  #minRtt = Number.POSITIVE_INFINITY;
  /** These two are the highest since the last loss. */
  #maxRtt = 0;
  #throughput = 0;
  #lastThroughput = 0;

  constructor(options: HtcpOptions = {}) {
    super();
    OPTIONS.check(options, undefined, new.target !== Htcp);
    this.#lowSpeedTime = toTime(options.lowSpeedTime ?? "1s");
  }

  override start({ now }: CongestionState): void {
    this.#congestedAt = now;
  }

  override observe(_state: CongestionState, { rtt, deliveryRate }: AckSample): void {
    this.#throughput = Math.max(this.#throughput, deliveryRate);
    if (rtt <= 0) return;
    this.#minRtt = Math.min(this.#minRtt, rtt);
    this.#maxRtt = Math.max(this.#maxRtt, rtt);
  }

  override grow(state: CongestionState, { ackedBytes }: AckSample): void {
    const seconds = Math.max(0, state.now - this.#congestedAt - this.#lowSpeedTime) / 1e9;
    const alpha = 1 + 10 * seconds + (seconds / 2) ** 2;
    // The factor keeps flows with different backoffs fair to each other.
    growEachRound(state, this.slowStart(state, ackedBytes), 2 * (1 - this.#backoff) * alpha);
  }

  override reduce({ now, flightSize }: CongestionState, signal: CongestionSignal): number {
    const isSteady = Math.abs(this.#throughput - this.#lastThroughput) < STEADY_WITHIN * this.#lastThroughput;
    const emptying = Math.max(LEAST_BACKOFF, Math.min(MOST_BACKOFF, this.#minRtt / this.#maxRtt));
    this.#backoff = isSteady && signal !== "timeout" ? emptying : LEAST_BACKOFF;
    this.#congestedAt = now;
    this.#lastThroughput = this.#throughput;
    this.#throughput = 0;
    this.#maxRtt = 0;
    return flightSize * this.#backoff;
  }
}
