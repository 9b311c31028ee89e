import {
  parseQueueSize,
  type QueueSize,
  type QueueSizeText,
  type RandomStream,
  StreamSet,
  type Time,
  TraceSource,
} from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import type { NetDevice } from "../device/net-device.js";
import { releaseWarnings } from "../held-warnings.js";
import type { Packet } from "../packet/packet.js";
import type { FrameAddresses } from "../wire/ethernet.js";

/** A packet that waits in a queue disc. It has no link header yet. */
export interface QueueItem extends FrameAddresses {
  readonly packet: Packet;
  /** When it arrived, in nanoseconds. */
  readonly enqueuedAt: Time;
}

/** Options that every queue disc has. */
export interface QueueDiscOptions {
  /** The most that it holds. Default `"1000p"`. */
  readonly limit?: QueueSizeText | undefined;
  /** Whether it signals congestion by marking the packets that can take a mark, and not by dropping them. Default true. */
  readonly ecn?: boolean | undefined;
}

/**
 * Holds packets in front of a device, which takes them only as its own queue has room. Set one as
 * a device's `queueDisc`. The base class counts and traces; a subclass stores and chooses.
 */
export abstract class QueueDisc {
  /** The most that it holds. */
  readonly limit: QueueSize;
  /** A packet has arrived, and is offered to the subclass. */
  readonly enqueued = new TraceSource<[packet: Packet]>();
  /** A packet goes on to the device, after waiting for `sojourn` nanoseconds. */
  readonly dequeued = new TraceSource<[packet: Packet, sojourn: Time]>();
  /** A packet was dropped. */
  readonly dropped = new TraceSource<[packet: Packet]>();
  /** A packet was marked as having met congestion. */
  readonly marked = new TraceSource<[packet: Packet]>();
  readonly #usesEcn: boolean;
  #device: NetDevice | undefined;
  #arriving: QueueItem | undefined;
  #streams: StreamSet | undefined;
  #packets = 0;
  #bytes = 0;

  constructor({
    limit = NETWORK_DEFAULTS.queueDisc.limit,
    ecn = NETWORK_DEFAULTS.queueDisc.ecn,
  }: QueueDiscOptions = {}) {
    this.limit = parseQueueSize(limit);
    this.#usesEcn = ecn;
  }

  /** How many packets it holds. During {@link doEnqueue}, that includes the new one. */
  get packets(): number {
    return this.#packets;
  }

  /** How many bytes it holds. */
  get bytes(): number {
    return this.#bytes;
  }

  /** @internal */
  attach(device: NetDevice): void {
    if (this.#device !== undefined)
      throw new Error(`this queue disc already serves ${this.#device.name}; make one for each device`);
    this.#device = device;
    releaseWarnings(this, device.simulator);
  }

  /** @internal Whether it can do its job although `packets` full frames, which take `time` nanoseconds, can wait past it. */
  worksBehind(_packets: number, _time: number): boolean {
    return false;
  }

  /** Offers an item. Returns false if it was dropped at once. */
  enqueue(item: QueueItem): boolean {
    this.#packets++;
    this.#bytes += item.packet.size;
    this.#arriving = item;
    this.enqueued.dispatch?.(item.packet);
    this.doEnqueue(item);
    const isAdmitted = this.#arriving === item;
    this.#arriving = undefined;
    return isAdmitted;
  }

  /** Takes out the item that is to be sent next, if there is one. */
  dequeue(): QueueItem | undefined {
    const item = this.doDequeue();
    if (item === undefined) return undefined;
    this.#packets--;
    this.#bytes -= item.packet.size;
    this.dequeued.dispatch?.(item.packet, (this.now - item.enqueuedAt) as Time);
    return item;
  }

  /** Stores a new item, or passes it to {@link drop}. */
  protected abstract doEnqueue(item: QueueItem): void;

  /** Removes and returns the next item. It may {@link drop} others on the way, and returns undefined only when empty. */
  protected abstract doDequeue(): QueueItem | undefined;

  /** The device that it serves. */
  protected get device(): NetDevice {
    if (this.#device === undefined)
      throw new Error(`set the ${this.constructor.name} as a device's queueDisc first`);
    return this.#device;
  }

  /** The simulated time, in nanoseconds. */
  protected get now(): Time {
    return this.device.simulator.now;
  }

  /** Whether it holds more than its limit. */
  protected get isOverLimit(): boolean {
    return (this.limit.unit === "packets" ? this.#packets : this.#bytes) > this.limit.limit;
  }

  /** This queue disc's random stream for `purpose`. Each call gives the same one, which goes on from its last draw. */
  protected openStream(purpose: string): RandomStream {
    this.#streams ??= new StreamSet((name) =>
      this.device.simulator.randomStream(`${this.device.name}/queue-disc/${name}`),
    );
    return this.#streams.get(purpose);
  }

  /** Drops an item that the subclass has not stored, or has removed. */
  protected drop(item: QueueItem): void {
    this.#packets--;
    this.#bytes -= item.packet.size;
    if (item === this.#arriving) this.#arriving = undefined;
    this.dropped.dispatch?.(item.packet);
    this.device.node.deviceDrop.dispatch?.(item.packet, "queue-disc", this.device);
  }

  /** Signals congestion: marks the item and returns true if it can, or else drops it and returns false. */
  protected markOrDrop(item: QueueItem): boolean {
    if (this.#usesEcn && item.packet.markCongested()) {
      this.marked.dispatch?.(item.packet);
      return true;
    }
    this.drop(item);
    return false;
  }
}
