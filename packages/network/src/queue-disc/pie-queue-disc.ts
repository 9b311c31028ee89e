import {
  checkNumber,
  checkPositive,
  OptionSet,
  type RandomStream,
  Ring,
  type TimeLike,
  toTime,
} from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import { heldFor } from "../held-warnings.js";
import { QueueDisc, type QueueDiscOptions, type QueueItem } from "./queue-disc.js";

/** Options of a {@link PieQueueDisc}. */
export interface PieOptions extends QueueDiscOptions {
  /** The mean wait that it steers towards. Default 15 ms. */
  readonly target?: TimeLike | undefined;
  /** The time between updates of its probability. Default 15 ms. */
  readonly interval?: TimeLike | undefined;
  /** A burst after a quiet time passes unharmed for so long. Default 150 ms. */
  readonly maxBurst?: TimeLike | undefined;
  /** How strongly the distance from the target moves the probability, per second. Default 0.125. */
  readonly alpha?: number | undefined;
  /** How strongly a change of the wait moves it, per second. Default 1.25. */
  readonly beta?: number | undefined;
}

const OPTIONS = new OptionSet<PieOptions>("PieQueueDisc", {
  limit: "other",
  ecn: "other",
  target: "time",
  interval: "time",
  maxBurst: "time",
  alpha: "other",
  beta: "other",
});

/** §4.2: below each probability, a step is divided by so much. */
const DAMPING = [
  [1e-6, 2048],
  [1e-5, 512],
  [1e-4, 128],
  [1e-3, 32],
  [0.01, 8],
  [0.1, 2],
] as const;
/** §5.1 and §5.5: from this probability on, it drops even what could be marked, and rises by at most the step. */
const [HEAVY, MOST_HEAVY_STEP] = [0.1, 0.02];
/** The decay never reaches zero by itself. */
const NEGLIGIBLE = 1e-12;

/** PIE (RFC 8033): signals congestion to arriving packets, with a probability that it steers by how long packets wait. */
export class PieQueueDisc extends QueueDisc {
  readonly #items = new Ring<QueueItem>();
  readonly #target: number;
  readonly #interval: number;
  readonly #maxBurst: number;
  readonly #alpha: number;
  readonly #beta: number;
  #probability = 0;
  #lastWait = 0;
  #burstLeft: number;
  #nextUpdate = 0;
  #stream: RandomStream | undefined;

  constructor(options: PieOptions = {}) {
    super(options);
    OPTIONS.check(options, heldFor(this), new.target !== PieQueueDisc);
    const { pie } = NETWORK_DEFAULTS;
    this.#target = checkPositive("target", toTime(options.target ?? pie.target));
    this.#interval = checkPositive("interval", toTime(options.interval ?? pie.interval));
    this.#maxBurst = toTime(options.maxBurst ?? pie.maxBurst);
    this.#alpha = checkNumber("alpha", options.alpha ?? pie.alpha, 0);
    this.#beta = checkNumber("beta", options.beta ?? pie.beta, 0);
    this.#burstLeft = this.#maxBurst;
  }

  /** The chance that a packet is dropped or marked, from 0 to 1, as of the last packet. */
  get probability(): number {
    return this.#probability;
  }

  /** @internal */
  override worksBehind(_packets: number, time: number): boolean {
    return time <= this.#target;
  }

  protected override doEnqueue(item: QueueItem): void {
    this.#catchUp();
    const isSignalled = !this.isOverLimit && this.#shouldSignal(item);
    if (this.isOverLimit || (isSignalled && this.#probability >= HEAVY)) this.drop(item);
    else if (!isSignalled || this.markOrDrop(item)) this.#items.push(item);
  }

  protected override doDequeue(): QueueItem | undefined {
    this.#catchUp();
    return this.#items.shift();
  }

  /** §4.1 and §4.4. */
  #shouldSignal({ packet }: QueueItem): boolean {
    if (this.#burstLeft > 0 || this.bytes - packet.size <= 2 * this.device.mtu) return false;
    if (this.#lastWait < this.#target / 2 && this.#probability < 0.2) return false;
    this.#stream ??= this.openStream("pie");
    return this.#stream.next() < this.#probability;
  }

  /** Nothing has come or gone since the last call, so the updates that were due meanwhile need no timer. */
  #catchUp(): void {
    const { now } = this;
    const head = this.#items.peek();
    for (; this.#nextUpdate <= now; this.#nextUpdate += this.#interval) {
      this.#update(head ? this.#nextUpdate - head.enqueuedAt : 0);
      if (head === undefined && this.#probability === 0 && this.#burstLeft === this.#maxBurst)
        this.#nextUpdate += Math.floor((now - this.#nextUpdate) / this.#interval) * this.#interval;
    }
  }

  /** §4.2. */
  #update(wait: number): void {
    const before = this.#probability;
    const step = (this.#alpha * (wait - this.#target) + this.#beta * (wait - this.#lastWait)) / 1e9;
    const damped = step / (DAMPING.find(([below]) => before < below)?.[1] ?? 1);
    const moved = before + (before >= HEAVY ? Math.min(damped, MOST_HEAVY_STEP) : damped);
    const decayed = wait === 0 && this.#lastWait === 0 ? 0.98 * moved : moved;
    this.#probability = decayed < NEGLIGIBLE ? 0 : Math.min(1, decayed);
    const isQuiet = this.#probability === 0 && Math.max(wait, this.#lastWait) < this.#target / 2;
    this.#burstLeft = isQuiet ? this.#maxBurst : Math.max(0, this.#burstLeft - this.#interval);
    this.#lastWait = wait;
  }
}
