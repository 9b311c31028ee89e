import { OptionSet } from "@packetloom/core";
import { heldFor } from "../held-warnings.js";
import { type CoDelOptions, CoDelQueue, coDelRules } from "./codel-queue.js";
import { QueueDisc, type QueueItem } from "./queue-disc.js";

const OPTIONS = new OptionSet<CoDelOptions>("CoDelQueueDisc", {
  limit: "other",
  ecn: "other",
  target: "time",
  interval: "time",
});

/** Controlled delay (RFC 8289): signals congestion ever more often while packets wait longer than the target. */
export class CoDelQueueDisc extends QueueDisc {
  readonly #queue: CoDelQueue;
  readonly #target: number;

  constructor(options: CoDelOptions = {}) {
    super(options);
    OPTIONS.check(options, heldFor(this), new.target !== CoDelQueueDisc);
    const rules = coDelRules(options, (item) => this.markOrDrop(item));
    this.#queue = new CoDelQueue(rules);
    this.#target = rules.target;
  }

  /** @internal */
  override worksBehind(_packets: number, time: number): boolean {
    return time <= this.#target;
  }

  protected override doEnqueue(item: QueueItem): void {
    if (this.isOverLimit) this.drop(item);
    else this.#queue.push(item);
  }

  protected override doDequeue(): QueueItem | undefined {
    return this.#queue.dequeue(this.now, this.device.mtu);
  }
}
