import {
  parseQueueSize,
  type QueueSizeText,
  type Simulator,
  type Time,
  type Wakeable,
} from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import { madeWhenRead } from "../made-when-read.js";
import type { Node } from "../node/node.js";
import type { DropReason } from "../packet/drop-reason.js";
import type { Packet } from "../packet/packet.js";
import { DropTailQueue } from "../queue/drop-tail-queue.js";
import type { Queue } from "../queue/queue.js";
import { warnIfDefeated } from "../queue-disc/behind-queue.js";
import type { QueueDisc } from "../queue-disc/queue-disc.js";
import type { FrameTrace } from "./device-traces.js";
import { LinkTimes } from "./link-times.js";
import { NetDevice, type NetDeviceOptions } from "./net-device.js";

/** Ethernet with LLC/SNAP and a checksum, in bytes. */
const MOST_LINK_OVERHEAD = 26;

/** Options of a device with a transmit queue. */
export interface QueuedNetDeviceOptions extends NetDeviceOptions {
  /** The limit of a drop-tail queue (default `"100p"`), or a function that makes a queue for each device. */
  readonly queue?: QueueSizeText | (() => Queue) | undefined;
}

let finishFrame: (device: QueuedNetDevice) => void;

/** The state of a device's sending, made with its first frame. The end of a transmission has its place in the order of events, but is an event only if needed. */
class Transmitter implements Wakeable {
  endIsScheduled = false;
  isStarting = false;
  endSequence = 0;
  readonly #times: LinkTimes;
  readonly #end: number;
  readonly #simulator: Simulator;
  readonly #device: QueuedNetDevice;
  readonly #context: number;
  postponedFrame: Packet | undefined;
  tracedFrame: Packet | undefined;

  constructor(device: QueuedNetDevice) {
    this.#device = device;
    this.#simulator = device.simulator;
    this.#context = device.node.id;
    this.#times = device.simulator.shared(LinkTimes);
    this.#end = this.#times.add();
  }

  get isFree(): boolean {
    return this.#simulator.hasReached(this.#times.values[this.#end] as Time, this.endSequence);
  }

  /** @param duration In nanoseconds. */
  occupy(duration: Time): void {
    const simulator = this.#simulator;
    this.#times.values[this.#end] = simulator.now + duration;
    this.endSequence = simulator.reserveSequence();
  }

  scheduleEnd(): void {
    this.endIsScheduled = true;
    this.#simulator.wakeAt(this, this.#times.values[this.#end] as Time, this.endSequence, this.#context);
  }

  wake(): void {
    finishFrame(this.#device);
  }
}

/** A device that sends one frame at a time, while others wait in a queue. */
export abstract class QueuedNetDevice extends NetDevice {
  static {
    finishFrame = (device): void => device.#finishFrame();
    madeWhenRead(QueuedNetDevice.prototype, "queue", function (this: QueuedNetDevice): Queue {
      this.#isQueuePrivate = false;
      return this.#openQueue();
    });
  }

  /** The frames that wait. The one being sent is not among them. */
  declare readonly queue: Queue;

  #transmitter: Transmitter | undefined;
  /** A drop-tail queue of packets is made when a frame first has to wait, or someone asks for it. */
  #queue: Queue | undefined;
  /** Until someone asks for that queue, nobody can tell whether a frame that need not wait has passed through it. */
  #isQueuePrivate: boolean;
  readonly #limit: QueueSizeText | undefined;

  constructor(node: Node, options: QueuedNetDeviceOptions = {}) {
    const { queue = NETWORK_DEFAULTS.queue } = options;
    const isOwn = typeof queue === "function";
    const canWait = !isOwn && parseQueueSize(queue).unit === "packets";
    const made = canWait ? undefined : isOwn ? queue() : new DropTailQueue(queue);
    super(node, options);
    this.#isQueuePrivate = canWait;
    if (canWait) this.#limit = queue;
    else this.#adopt(made as Queue);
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
    const queue = this.#queue;
    return queue === undefined || queue.isEmpty || queue.hasRoomFor(this.mtu + MOST_LINK_OVERHEAD);
  }

  /** @internal */
  protected override checkQueueDisc(queueDisc: QueueDisc): void {
    warnIfDefeated(queueDisc, this, this.queue);
  }

  /** Puts a frame in line. Returns false if the queue refused it. */
  protected enqueueFrame(frame: Packet): boolean {
    this.traces?.macTx.dispatch?.(frame);
    const transmitter = this.#sending;
    const isServed = transmitter.endIsScheduled || transmitter.isStarting;
    if (this.#isQueuePrivate && !isServed && transmitter.isFree) this.#serveQueue(transmitter, frame);
    else if (!this.#openQueue().enqueue(frame)) return false;
    else if (!transmitter.endIsScheduled && !transmitter.isStarting) this.#serveQueue(transmitter, undefined);
    return true;
  }

  /** Traces the start of `frame`, and keeps the device busy for `duration` nanoseconds. */
  protected occupy(frame: Packet, duration: Time): void {
    const transmitter = this.#sending;
    transmitter.occupy(duration);
    const { traces } = this;
    if (traces === undefined) return;
    this.traceDeparture(frame);
    traces.phyTxBegin.emit(frame);
    if (traces.phyTxEnd.dispatch !== undefined) {
      transmitter.tracedFrame = frame.copy();
      transmitter.scheduleEnd();
    }
  }

  /** Keeps the device busy, and offers `frame` to {@link startFrame} again after `delay` nanoseconds. */
  protected postpone(frame: Packet, delay: Time): void {
    const transmitter = this.#sending;
    transmitter.postponedFrame = frame;
    transmitter.occupy(delay);
    transmitter.scheduleEnd();
  }

  /** Reports a frame that had its turn and could not be sent. */
  protected abandon(frame: Packet, reason: DropReason): void {
    this.traces?.phyTxDrop.dispatch?.(frame);
    this.node.deviceDrop.dispatch?.(frame, reason, this);
  }

  get #sending(): Transmitter {
    this.#transmitter ??= new Transmitter(this);
    return this.#transmitter;
  }

  #openQueue(): Queue {
    return this.#queue ?? this.#adopt(new DropTailQueue(this.#limit));
  }

  #adopt(queue: Queue): Queue {
    this.#queue = queue;
    queue.servedDevice = this;
    queue.onDrop = (frame: Packet): void => void this.dropOutgoing(frame, "queue-full");
    return queue;
  }

  /** @param first A frame that is not in the queue, and whose turn has come. */
  #serveQueue(transmitter: Transmitter, first: Packet | undefined): void {
    // A trace listener may send on this device; its frame then waits its turn.
    transmitter.isStarting = true;
    for (let frame = first; ; frame = undefined) {
      if (frame === undefined) {
        const queue = this.#queue;
        if (transmitter.endIsScheduled || queue === undefined || queue.isEmpty) break;
        if (transmitter.isFree) frame = queue.dequeue();
        else transmitter.scheduleEnd();
        if (frame === undefined) break;
      }
      if (this.isLinkUp) this.startFrame(frame);
      else this.abandon(frame, "link-down");
    }
    transmitter.isStarting = false;
  }

  #finishFrame(): void {
    const transmitter = this.#sending;
    const { tracedFrame, postponedFrame } = transmitter;
    transmitter.tracedFrame = transmitter.postponedFrame = undefined;
    if (tracedFrame !== undefined) this.phyTxEnd.emit(tracedFrame);
    transmitter.endIsScheduled = false;
    this.#serveQueue(transmitter, postponedFrame);
    this.drainQueueDisc();
  }
}
