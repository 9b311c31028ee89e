import { parseQueueSize, type QueueSize, type QueueSizeText } from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import { Packet, type QueuePlace } from "../packet/packet.js";
import { Queue } from "./queue.js";

/** First in, first out. It refuses a packet that would take it past its limit. */
export class DropTailQueue extends Queue {
  /** Its limit, in packets or bytes. */
  readonly maxSize: QueueSize;
  readonly #limit: number;
  readonly #countsBytes: boolean;
  // The list runs through the packets themselves. An array would be three more cache misses for each.
  #first: QueuePlace | null = null;
  #last: QueuePlace | null = null;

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
    const place = packet.nextInQueue === undefined ? packet : { packet, nextInQueue: null };
    place.nextInQueue = null;
    if (this.#last === null) this.#first = place;
    else this.#last.nextInQueue = place;
    this.#last = place;
    return true;
  }

  protected override doDequeue(): Packet | undefined {
    const place = this.#first;
    if (place === null) return undefined;
    this.#first = place.nextInQueue ?? null;
    if (this.#first === null) this.#last = null;
    if (!(place instanceof Packet)) return place.packet;
    place.nextInQueue = undefined;
    return place;
  }
}
