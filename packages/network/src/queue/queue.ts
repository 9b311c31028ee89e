import { TraceSource } from "@packetloom/core";
import type { Packet } from "../packet/packet.js";

/** A device's transmit queue. The base class counts and traces; a subclass stores and chooses. */
export abstract class Queue {
  /** A packet was admitted. */
  readonly enqueued = new TraceSource<[packet: Packet]>();
  /** A packet was taken out to be sent. */
  readonly dequeued = new TraceSource<[packet: Packet]>();
  /** A packet was refused or thrown out. */
  readonly dropped = new TraceSource<[packet: Packet]>();
  #packets = 0;
  #bytes = 0;

  /** How many packets it holds. */
  get packets(): number {
    return this.#packets;
  }

  /** How many bytes it holds, link headers included. */
  get bytes(): number {
    return this.#bytes;
  }

  /** Whether it holds nothing. */
  get isEmpty(): boolean {
    return this.#packets === 0;
  }

  /** Offers a packet. Returns false if it was dropped. */
  enqueue(packet: Packet): boolean {
    if (!this.doEnqueue(packet)) {
      this.dropped.dispatch?.(packet);
      return false;
    }
    this.#packets++;
    this.#bytes += packet.size;
    this.enqueued.dispatch?.(packet);
    return true;
  }

  /** Takes the next packet out. */
  dequeue(): Packet | undefined {
    const packet = this.doDequeue();
    if (packet === undefined) return undefined;
    this.#packets--;
    this.#bytes -= packet.size;
    this.dequeued.dispatch?.(packet);
    return packet;
  }

  /** Stores a packet and returns true, or returns false to refuse it. */
  protected abstract doEnqueue(packet: Packet): boolean;

  /** Removes and returns the next packet, if there is one. */
  protected abstract doDequeue(): Packet | undefined;

  /** Accounts for a packet that the subclass had stored, and has now thrown out. */
  protected evict(packet: Packet): void {
    this.#packets--;
    this.#bytes -= packet.size;
    this.dropped.dispatch?.(packet);
  }
}
