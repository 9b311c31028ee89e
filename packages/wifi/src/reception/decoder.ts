import type { RandomStream } from "@packetloom/core";
import type { Rate } from "../phy/rate.js";
import type { Settings } from "../settings.js";
import type { SignalLog } from "./signal-log.js";

/** At this rate, under one in a million of the longest frames is lost. */
export const NEGLIGIBLE_BIT_ERRORS = 1e-12;

/** Decides whether a part of a frame is decoded: it is if every stretch between two changes of the interference is. */
export class Decoder {
  readonly #settings: Settings;
  readonly #signals: SignalLog;
  readonly #openStream: () => RandomStream;

  constructor(settings: Settings, signals: SignalLog, openStream: () => RandomStream) {
    this.#settings = settings;
    this.#signals = signals;
    this.#openStream = openStream;
  }

  /** `power` is the frame's own, in milliwatts, and the times are in nanoseconds. */
  survives(rate: Rate, power: number, from: number, to: number): boolean {
    const { noise, errorRates } = this.#settings;
    const clearSnr = errorRates.leastSnrFor(rate, NEGLIGIBLE_BIT_ERRORS);
    let logChance = 0;
    for (let time = from; time < to; ) {
      const next = this.#signals.nextChange(time, to);
      const snr = power / (noise + Math.max(0, this.#signals.powerAt(time) - power));
      if (snr < clearSnr)
        logChance += (((next - time) * rate.bitRate) / 1e9) * Math.log1p(-errorRates.bitErrorRate(rate, snr));
      time = next;
    }
    return logChance === 0 || this.#openStream().next() < Math.exp(logChance);
  }
}
