import { type CoDelOptions, CoDelQueue, coDelRules } from "./codel-queue.js";
import { QueueDisc, type QueueItem } from "./queue-disc.js";

/** Controlled delay (RFC 8289): signals congestion ever more often while packets wait longer than the target. */
export class CoDelQueueDisc extends QueueDisc {
  readonly #queue: CoDelQueue;

  constructor(options: CoDelOptions = {}) {
    super(options);
    this.#queue = new CoDelQueue(coDelRules(options, (item) => this.markOrDrop(item)));
  }

  protected override doEnqueue(item: QueueItem): void {
    if (this.isOverLimit) this.drop(item);
    else this.#queue.push(item);
  }

  protected override doDequeue(): QueueItem | undefined {
    return this.#queue.dequeue(this.now, this.device.mtu);
  }
}
