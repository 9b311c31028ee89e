import type { WifiRate } from "../phy/rate.js";
import { RateControl, type RateOutcome } from "./rate-control.js";

/** In nanoseconds. */
const UPDATE_INTERVAL = 100e6;
const KEPT_SHARE = 0.75;
const SAMPLED_SHARE = 0.1;
/** A rate that works less often than this is taken to carry nothing. */
const LEAST_CHANCE = 0.1;
const TYPICAL_BYTES = 1200;
const TRIES_AT_EACH_RATE = 2;

interface RateRecord {
  readonly rate: WifiRate;
  sent: number;
  acknowledged: number;
  /** The moving average of its successes; undefined until it has been tried. */
  chance: number | undefined;
}

function throughputOf({ rate, chance = 0 }: RateRecord): number {
  if (chance < LEAST_CHANCE) return 0;
  // In an A-MPDU the preamble is shared by many frames.
  return chance * (rate.mcs === undefined ? 1 / rate.airtime(TYPICAL_BYTES) : rate.bitRate);
}

/**
 * Minstrel (Xia, Hart and Fu, 2013). It keeps each rate's chance of success, and gives a tenth of the frames to trying
 * other rates. A frame falls back from the best throughput to the second best, the surest rate and the slowest.
 */
export class MinstrelRateControl extends RateControl {
  readonly #records: RateRecord[] = this.context.rates.map((rate) => ({
    rate,
    sent: 0,
    acknowledged: 0,
    chance: undefined,
  }));
  /** Best throughput, second best and surest. */
  #ranking: readonly WifiRate[] = [];
  /** The rate of each try of the present frame. */
  #chain: readonly WifiRate[] = [];
  #usualChain: readonly WifiRate[] = [];
  #untried: WifiRate[] = [];
  #updateAt = 0;
  #frames = 0;

  override choose(failures: number): WifiRate {
    if (this.context.simulator.now >= this.#updateAt) this.#update();
    if (failures === 0)
      this.#chain = ++this.#frames * SAMPLED_SHARE >= 1 ? this.#samplingChain() : this.#usualChain;
    return this.#chain[failures] ?? (this.context.rates[0] as WifiRate);
  }

  override report({ rate, sent, acknowledged }: RateOutcome): void {
    const record = this.#records[this.context.rates.indexOf(rate)] as RateRecord;
    record.sent += sent;
    record.acknowledged += acknowledged;
  }

  #samplingChain(): readonly WifiRate[] {
    const [best, , surest] = this.#ranking as [WifiRate, WifiRate, WifiRate];
    this.#frames = 0;
    if (this.#untried.length === 0) this.#untried = this.context.rates.filter((rate) => rate !== best);
    const at = Math.floor(this.context.openStream("minstrel").next() * this.#untried.length);
    const [sample = best] = this.#untried.splice(at, 1);
    // A slower rate cannot beat one that works, so it is tried only once that has failed.
    const [first, second] = sample.bitRate > best.bitRate ? [sample, best] : [best, sample];
    return [first, ...(first === best ? [best] : []), second, second, surest, surest];
  }

  #update(): void {
    this.#updateAt = this.context.simulator.now + UPDATE_INTERVAL;
    for (const record of this.#records) {
      if (record.sent === 0) continue;
      const latest = record.acknowledged / record.sent;
      record.chance = KEPT_SHARE * (record.chance ?? latest) + (1 - KEPT_SHARE) * latest;
      record.sent = record.acknowledged = 0;
    }
    const byThroughput = this.#records.toSorted((a, b) => throughputOf(b) - throughputOf(a));
    const [best, second] = byThroughput as [RateRecord, RateRecord];
    const surest = byThroughput.reduce((surer, record) =>
      (record.chance ?? 0) > (surer.chance ?? 0) ? record : surer,
    );
    this.#ranking = [best.rate, second.rate, surest.rate];
    this.#usualChain = this.#ranking.flatMap((rate) => Array<WifiRate>(TRIES_AT_EACH_RATE).fill(rate));
  }
}
