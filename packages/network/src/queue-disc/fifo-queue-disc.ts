import { OptionSet, Ring } from "@packetloom/core";
import { heldFor } from "../held-warnings.js";
import { QueueDisc, type QueueDiscOptions, type QueueItem } from "./queue-disc.js";

const OPTIONS = new OptionSet<QueueDiscOptions>("FifoQueueDisc", { limit: "other", ecn: "other" });

/** First in, first out. It drops a packet that would take it past its limit. */
export class FifoQueueDisc extends QueueDisc {
  readonly #items = new Ring<QueueItem>();

  constructor(options: QueueDiscOptions = {}) {
    super(options);
    OPTIONS.check(options, heldFor(this), new.target !== FifoQueueDisc);
  }

  /** @internal */
  override worksBehind(packets: number): boolean {
    const { unit, limit } = this.limit;
    return packets * (unit === "bytes" ? this.device.mtu : 1) < limit;
  }

  protected override doEnqueue(item: QueueItem): void {
    if (this.isOverLimit) this.drop(item);
    else this.#items.push(item);
  }

  protected override doDequeue(): QueueItem | undefined {
    return this.#items.shift();
  }
}
