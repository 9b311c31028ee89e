import { type RandomStream, type Simulator, StreamSet, TraceSource } from "@packetloom/core";
import type { Packet } from "../packet/packet.js";

class QueueTraces {
  readonly enqueued = new TraceSource<[packet: Packet]>();
  readonly dequeued = new TraceSource<[packet: Packet]>();
  readonly dropped = new TraceSource<[packet: Packet]>();
}

/** A device's transmit queue. The base class counts and traces; a subclass stores and chooses. */
export abstract class Queue {
  /** @internal Tells its device, which so needs no trace source. */
  onDrop: ((packet: Packet) => void) | undefined;
  /** @internal What its random streams are named after. */
  servedDevice: { readonly name: string; readonly simulator: Simulator } | undefined;
  #streams: StreamSet | undefined;
  /** Made when first asked for, as a device's are. */
  #traces: QueueTraces | undefined;
  #packets = 0;
  #bytes = 0;

  /** A packet was admitted. */
  get enqueued(): TraceSource<[packet: Packet]> {
    this.#traces ??= new QueueTraces();
    return this.#traces.enqueued;
  }

  /** A packet was taken out to be sent. */
  get dequeued(): TraceSource<[packet: Packet]> {
    this.#traces ??= new QueueTraces();
    return this.#traces.dequeued;
  }

  /** A packet was refused or thrown out. */
  get dropped(): TraceSource<[packet: Packet]> {
    this.#traces ??= new QueueTraces();
    return this.#traces.dropped;
  }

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

  /** Whether it would admit a packet of `bytes`. The default says so only when it is empty, which keeps a queue disc safe. */
  hasRoomFor(_bytes: number): boolean {
    return this.isEmpty;
  }

  /** Offers a packet. Returns false if it was dropped. */
  enqueue(packet: Packet): boolean {
    if (!this.doEnqueue(packet)) {
      this.#drop(packet);
      return false;
    }
    this.#packets++;
    this.#bytes += packet.size;
    this.#traces?.enqueued.dispatch?.(packet);
    return true;
  }

  /** Takes the next packet out. */
  dequeue(): Packet | undefined {
    const packet = this.doDequeue();
    if (packet === undefined) return undefined;
    this.#packets--;
    this.#bytes -= packet.size;
    this.#traces?.dequeued.dispatch?.(packet);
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
    this.#drop(packet);
  }

  /** This queue's random stream for `purpose`. Each call gives the same one, which goes on from its last draw. */
  protected openStream(purpose: string): RandomStream {
    this.#streams ??= new StreamSet((name) => {
      const device = this.servedDevice;
      if (device === undefined)
        throw new Error(`${this.constructor.name} can draw only once it is a device's queue`);
      return device.simulator.randomStream(`${device.name}/queue/${name}`);
    });
    return this.#streams.get(purpose);
  }

  #drop(packet: Packet): void {
    this.#traces?.dropped.emit(packet);
    this.onDrop?.(packet);
  }
}
