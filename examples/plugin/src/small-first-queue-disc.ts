import { Ring } from "@packetloom/core";
import { QueueDisc, type QueueDiscOptions, type QueueItem } from "@packetloom/network";

/** Lets packets of up to `smallBytes` pass the others. */
export class SmallFirstQueueDisc extends QueueDisc {
  readonly #smallBytes: number;
  readonly #small = new Ring<QueueItem>();
  readonly #large = new Ring<QueueItem>();

  constructor(options: QueueDiscOptions & { readonly smallBytes: number }) {
    super(options);
    this.#smallBytes = options.smallBytes;
  }

  protected override doEnqueue(item: QueueItem): void {
    if (this.isOverLimit) this.drop(item);
    else (item.packet.size <= this.#smallBytes ? this.#small : this.#large).push(item);
  }

  protected override doDequeue(): QueueItem | undefined {
    return this.#small.shift() ?? this.#large.shift();
  }
}
