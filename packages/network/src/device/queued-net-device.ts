import type { QueueSizeText, Time, Wakeable } from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import type { Node } from "../node/node.js";
import type { DropReason } from "../packet/drop-reason.js";
import type { Packet } from "../packet/packet.js";
import { DropTailQueue } from "../queue/drop-tail-queue.js";
import type { Queue } from "../queue/queue.js";
import { warnIfDefeated } from "../queue-disc/behind-queue.js";
import type { QueueDisc } from "../queue-disc/queue-disc.js";
import type { FrameTrace } from "./device-traces.js";
import { NetDevice, type NetDeviceOptions } from "./net-device.js";

/** Ethernet with LLC/SNAP and a checksum, in bytes. */
const MOST_LINK_OVERHEAD = 26;

/** Options of a device with a transmit queue. */
export interface QueuedNetDeviceOptions extends NetDeviceOptions {
  /** The limit of a drop-tail queue (default `"100p"`), or a function that makes a queue for each device. */
  readonly queue?: QueueSizeText | (() => Queue) | undefined;
}

/** A device that sends one frame at a time, while others wait in a queue. */
export abstract class QueuedNetDevice extends NetDevice {
  /** The frames that wait. The one being sent is not among them. */
  readonly queue: Queue;

  // The end of a transmission has its place in the order of events, but is an event only if needed.
  #endTime = -1;
  #endSequence = 0;
  #endIsScheduled = false;
  #isStarting = false;
  #tracedFrame: Packet | undefined;
  #postponedFrame: Packet | undefined;
  readonly #end: Wakeable = { wake: (): void => this.#finishFrame() };

  constructor(node: Node, options: QueuedNetDeviceOptions = {}) {
    const { queue = NETWORK_DEFAULTS.queue } = options;
    const made = typeof queue === "function" ? queue() : new DropTailQueue(queue);
    super(node, options);
    this.queue = made;
    made.servedDevice = this;
    made.onDrop = (frame: Packet): void => void this.dropOutgoing(frame, "queue-full");
  }

  /** The first bit of a frame is leaving. */
  override get phyTxBegin(): FrameTrace {
    return this.openTraces().phyTxBegin;
  }

  /** The last bit of a frame has left. A listener hears of the frames that begin after it connects. */
  override get phyTxEnd(): FrameTrace {
    return this.openTraces().phyTxEnd;
  }

  /** A frame was taken from the queue, and the medium did not carry it. */
  override get phyTxDrop(): FrameTrace {
    return this.openTraces().phyTxDrop;
  }

  /** The last bit of a sound frame has arrived. */
  override get phyRxEnd(): FrameTrace {
    return this.openTraces().phyRxEnd;
  }

  /** Starts to send the frame whose turn it is: calls {@link occupy} and hands it to the channel, or calls {@link postpone} or {@link abandon}. */
  protected abstract startFrame(frame: Packet): void;

  protected override get hasRoom(): boolean {
    return this.queue.isEmpty || this.queue.hasRoomFor(this.mtu + MOST_LINK_OVERHEAD);
  }

  /** @internal */
  protected override checkQueueDisc(queueDisc: QueueDisc): void {
    warnIfDefeated(queueDisc, this, this.queue);
  }

  /** Puts a frame in line. Returns false if the queue refused it. */
  protected enqueueFrame(frame: Packet): boolean {
    this.traces?.macTx.dispatch?.(frame);
    if (!this.queue.enqueue(frame)) return false;
    if (!this.#endIsScheduled && !this.#isStarting) this.#serveQueue();
    return true;
  }

  /** Traces the start of `frame`, and keeps the device busy for `duration` nanoseconds. */
  protected occupy(frame: Packet, duration: Time): void {
    this.#endTime = this.simulator.now + duration;
    this.#endSequence = this.simulator.reserveSequence();
    const { traces } = this;
    if (traces === undefined) return;
    this.traceDeparture(frame);
    traces.phyTxBegin.emit(frame);
    if (traces.phyTxEnd.dispatch !== undefined) {
      this.#tracedFrame = frame.copy();
      this.#scheduleEnd();
    }
  }

  /** Keeps the device busy, and offers `frame` to {@link startFrame} again after `delay` nanoseconds. */
  protected postpone(frame: Packet, delay: Time): void {
    this.#postponedFrame = frame;
    this.#endTime = this.simulator.now + delay;
    this.#endSequence = this.simulator.reserveSequence();
    this.#scheduleEnd();
  }

  /** Reports a frame that had its turn and could not be sent. */
  protected abandon(frame: Packet, reason: DropReason): void {
    this.traces?.phyTxDrop.dispatch?.(frame);
    this.node.deviceDrop.dispatch?.(frame, reason, this);
  }

  #serveQueue(): void {
    // A trace listener may send on this device; its frame then waits its turn.
    this.#isStarting = true;
    while (!this.#endIsScheduled && (this.#postponedFrame !== undefined || !this.queue.isEmpty)) {
      if (this.simulator.hasReached(this.#endTime as Time, this.#endSequence)) {
        const frame = this.#postponedFrame ?? this.queue.dequeue();
        if (frame === undefined) break;
        this.#postponedFrame = undefined;
        if (this.isLinkUp) this.startFrame(frame);
        else this.abandon(frame, "link-down");
      } else {
        this.#scheduleEnd();
      }
    }
    this.#isStarting = false;
  }

  #scheduleEnd(): void {
    this.#endIsScheduled = true;
    this.simulator.wakeAt(this.#end, this.#endTime as Time, this.#endSequence, this.node.id);
  }

  #finishFrame(): void {
    const frame = this.#tracedFrame;
    if (frame !== undefined) {
      this.#tracedFrame = undefined;
      this.phyTxEnd.emit(frame);
    }
    this.#endIsScheduled = false;
    this.#serveQueue();
    this.drainQueueDisc();
  }
}
