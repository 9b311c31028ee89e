import {
  checkNumber,
  checkPositive,
  OptionSet,
  type RandomStream,
  Ring,
  transmissionTime,
} from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import { heldFor } from "../held-warnings.js";
import { QueueDisc, type QueueDiscOptions, type QueueItem } from "./queue-disc.js";

/** Options of a {@link RedQueueDisc}. For DCTCP's step, make both thresholds equal and the weight 1. */
export interface RedOptions extends QueueDiscOptions {
  /** The average length, in packets, at which signalling begins. Default 5. */
  readonly minThreshold?: number | undefined;
  /** The average length, in packets, at which its chance reaches `maxProbability`. Default 15. */
  readonly maxThreshold?: number | undefined;
  /** Default 0.02. */
  readonly maxProbability?: number | undefined;
  /** The weight of each new length in the average, above 0 and up to 1. Default 0.002. */
  readonly weight?: number | undefined;
  /** Whether the chance then rises evenly to 1 at twice `maxThreshold`, and does not jump. Default true, unless the thresholds are equal. */
  readonly gentle?: boolean | undefined;
}

/** While the link is idle, the average decays as if packets of this many bytes had found the queue empty. */
const TYPICAL_PACKET = 500;

const OPTIONS = new OptionSet<RedOptions>("RedQueueDisc", {
  limit: "other",
  ecn: "other",
  minThreshold: "other",
  maxThreshold: "other",
  maxProbability: "other",
  weight: "other",
  gentle: "other",
});

/** Random early detection (Floyd and Jacobson, 1993): signals congestion with a chance that grows with the average length. */
export class RedQueueDisc extends QueueDisc {
  readonly #items = new Ring<QueueItem>();
  readonly #min: number;
  readonly #max: number;
  readonly #maxProbability: number;
  readonly #weight: number;
  readonly #isGentle: boolean;
  #stream: RandomStream | undefined;
  #average = 0;
  #sinceSignal = 0;
  #idleSince = 0;

  constructor(options: RedOptions = {}) {
    super(options);
    OPTIONS.check(options, heldFor(this), new.target !== RedQueueDisc);
    this.#min = checkNumber("minThreshold", options.minThreshold ?? NETWORK_DEFAULTS.red.minThreshold, 0);
    this.#max = checkNumber(
      "maxThreshold",
      options.maxThreshold ?? NETWORK_DEFAULTS.red.maxThreshold,
      this.#min,
    );
    this.#maxProbability = checkNumber(
      "maxProbability",
      options.maxProbability ?? NETWORK_DEFAULTS.red.maxProbability,
      0,
      1,
    );
    this.#weight = checkNumber(
      "weight",
      checkPositive("weight", options.weight ?? NETWORK_DEFAULTS.red.weight),
      0,
      1,
    );
    this.#isGentle = options.gentle ?? this.#max > this.#min;
  }

  /** The average length, in packets. */
  get averageLength(): number {
    return this.#average;
  }

  protected override doEnqueue(item: QueueItem): void {
    this.#updateAverage();
    if (this.isOverLimit) this.drop(item);
    else if (!this.#shouldSignal() || this.markOrDrop(item)) this.#items.push(item);
  }

  protected override doDequeue(): QueueItem | undefined {
    if (this.#items.length === 1) this.#idleSince = this.now;
    return this.#items.shift();
  }

  #updateAverage(): void {
    const { length } = this.#items;
    let missed = 0;
    if (length === 0) {
      const { rate } = this.device;
      missed = Math.floor(
        (this.now - this.#idleSince) / Math.max(1, rate ? transmissionTime(TYPICAL_PACKET, rate) : 1),
      );
      this.#idleSince = this.now;
    }
    this.#average = (1 - this.#weight) ** (missed + 1) * this.#average + this.#weight * length;
  }

  #baseChance(): number {
    const average = this.#average;
    if (average < this.#max) return (this.#maxProbability * (average - this.#min)) / (this.#max - this.#min);
    return this.#isGentle
      ? this.#maxProbability + ((1 - this.#maxProbability) * (average - this.#max)) / this.#max
      : 1;
  }

  #shouldSignal(): boolean {
    if (this.#average < this.#min || this.#items.length === 0) {
      this.#sinceSignal = 0;
      return false;
    }
    // Raising the chance with each unsignalled packet spreads the signals evenly.
    const chance = this.#baseChance();
    this.#stream ??= this.openStream("red");
    const isSignalled = this.#stream.next() * (1 - this.#sinceSignal * chance) < chance;
    this.#sinceSignal = isSignalled ? 0 : this.#sinceSignal + 1;
    return isSignalled;
  }
}
