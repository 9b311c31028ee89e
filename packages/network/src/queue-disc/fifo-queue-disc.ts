import { Ring } from "@packetloom/core";
import { QueueDisc, type QueueItem } from "./queue-disc.js";

/** First in, first out. It drops a packet that would take it past its limit. */
export class FifoQueueDisc extends QueueDisc {
  readonly #items = new Ring<QueueItem>();

  protected override doEnqueue(item: QueueItem): void {
    if (this.isOverLimit) this.drop(item);
    else this.#items.push(item);
  }

  protected override doDequeue(): QueueItem | undefined {
    return this.#items.shift();
  }
}
