import { type DataRate, transmissionTime } from "@packetloom/core";
import type { Phase } from "./conditions.js";
import { CHANCE_BYTES, type DeliveryTrace } from "./delivery-trace.js";

/** Knows which conditions hold now, and when each frame has left. Times are in nanoseconds, and never fall. */
export class SendingClock {
  readonly #phases: Phase[];
  readonly #trace: DeliveryTrace | undefined;
  #position = 0;
  /** The last chance that was used, and what is left of it. */
  #chance = -1;
  #bytesLeft = 0;

  constructor(phases: Phase[], trace: DeliveryTrace | undefined) {
    this.#phases = phases;
    this.#trace = trace;
  }

  get isRateSteady(): boolean {
    return this.#phases.every(({ rate }) => rate !== undefined && rate === this.#phases[0]?.rate);
  }

  phaseAt(now: number): Phase {
    while (this.#endOf(this.#position) <= now) this.#position++;
    return this.#phases[this.#position] as Phase;
  }

  /** For a trace, its mean. */
  rateAt(now: number): DataRate {
    return this.phaseAt(now).rate ?? (this.#trace as DeliveryTrace).meanRate;
  }

  /** It holds until a change names another. */
  setRate(now: number, rate: DataRate): void {
    const old = this.phaseAt(now).rate;
    for (let at = this.#position; at < this.#phases.length && this.#phases[at]?.rate === old; at++)
      this.#phases[at] = { ...(this.#phases[at] as Phase), rate };
  }

  /** When the last bit leaves of a frame that starts now. A trace counts only its `packetBytes`. */
  finishTime(now: number, frameBytes: number, packetBytes: number): number {
    const byTrace = this.phaseAt(now).rate ? undefined : this.#useChances(now, packetBytes);
    // The rest of a frame goes at the new rate, or one slow moment would hold the link long after it has passed.
    let [time, bytes] = [now, frameBytes];
    for (let at = this.#position; ; at++) {
      const { rate } = this.#phases[at] as Phase;
      const finish = rate ? time + transmissionTime(bytes, rate) : (byTrace as number);
      const end = this.#endOf(at);
      if (finish <= end) return finish;
      if (rate) bytes -= ((end - time) * rate) / 8e9;
      time = end;
    }
  }

  #endOf(position: number): number {
    return this.#phases[position + 1]?.start ?? Number.POSITIVE_INFINITY;
  }

  #useChances(now: number, bytes: number): number {
    const trace = this.#trace as DeliveryTrace;
    // What a chance did not carry at its own instant is lost.
    if (this.#chance < 0 || trace.timeOf(this.#chance) < now) {
      this.#chance = trace.firstChanceFrom(now);
      this.#bytesLeft = CHANCE_BYTES;
    }
    const further = Math.max(0, Math.ceil((bytes - this.#bytesLeft) / CHANCE_BYTES));
    this.#chance += further;
    this.#bytesLeft += further * CHANCE_BYTES - bytes;
    return trace.timeOf(this.#chance);
  }
}
