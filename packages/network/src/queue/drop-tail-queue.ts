import { parseQueueSize, type QueueSize, type QueueSizeText, Ring } from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import type { Packet } from "../packet/packet.js";
import { Queue } from "./queue.js";

/** First in, first out. It refuses a packet that would take it past its limit. */
export class DropTailQueue extends Queue {
  /** Its limit, in packets or bytes. */
  readonly maxSize: QueueSize;
  readonly #limit: number;
  readonly #countsBytes: boolean;
  // On most links a packet never has company, so the first is held here, and the ring is not touched.
  #first: Packet | undefined;
  #others: Ring<Packet> | undefined;

  constructor(maxSize: QueueSizeText = NETWORK_DEFAULTS.queue) {
    super();
    this.maxSize = parseQueueSize(maxSize);
    this.#limit = this.maxSize.limit;
    this.#countsBytes = this.maxSize.unit === "bytes";
  }

  override hasRoomFor(bytes: number): boolean {
    return (this.#countsBytes ? this.bytes + bytes : this.packets + 1) <= this.#limit;
  }

  protected override doEnqueue(packet: Packet): boolean {
    if (!this.hasRoomFor(packet.size)) return false;
    if (this.#first === undefined) {
      this.#first = packet;
    } else {
      this.#others ??= new Ring();
      this.#others.push(packet);
    }
    return true;
  }

  protected override doDequeue(): Packet | undefined {
    const packet = this.#first;
    this.#first = this.packets > 1 ? this.#others?.shift() : undefined;
    return packet;
  }
}
