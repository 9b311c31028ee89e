import { parseQueueSize, type QueueSize, type QueueSizeText, Ring } from "@packetloom/core";
import type { Packet } from "../packet/packet.js";
import { Queue } from "./queue.js";

/** First in, first out. It refuses a packet that would take it past its limit. */
export class DropTailQueue extends Queue {
  /** Its limit, in packets or bytes. */
  readonly maxSize: QueueSize;
  readonly #waiting = new Ring<Packet>();

  constructor(maxSize: QueueSizeText = "100p") {
    super();
    this.maxSize = parseQueueSize(maxSize);
  }

  protected override doEnqueue(packet: Packet): boolean {
    const { unit, limit } = this.maxSize;
    if ((unit === "packets" ? this.packets + 1 : this.bytes + packet.size) > limit) return false;
    this.#waiting.push(packet);
    return true;
  }

  protected override doDequeue(): Packet | undefined {
    return this.#waiting.shift();
  }
}
