import { Ring, type Simulator, Timer } from "@packetloom/core";
import { DropTailQueue, type NetDevice, type Packet, QueuedNetDevice } from "@packetloom/network";

/** A connection's packet in a device's queue. */
interface Loan {
  readonly packet: Packet;
  readonly share: QueueShare;
  readonly bytes: number;
}

/** One device's queues, as the connections of its node that wait for them see them. */
class Watch {
  /** The packet that was last put in line. */
  lastQueued: Packet | undefined;
  readonly #device: NetDevice;
  /** Packets that leave in the order in which they came. That is the usual case, and a map costs far more. */
  readonly #line = new Ring<Loan>();
  readonly #others = new Map<Packet, Loan>();
  readonly #waiting = new Ring<QueueShare>();
  readonly #turns: Timer;
  #queueDisc: NetDevice["queueDisc"];

  constructor(device: NetDevice) {
    this.#device = device;
    // Not at once, since the device is then in the middle of its work.
    this.#turns = new Timer(device.simulator, () => this.#giveTurns(), device.node.id);
    device.madeRoom.connect(() => this.#waiting.length > 0 && !this.#turns.isPending && this.#turns.start(0));
    if (!(device instanceof QueuedNetDevice)) return;
    this.#listenTo(device.queue);
    device.queue.dequeued.connect((frame) => this.#release(frame));
  }

  get isFull(): boolean {
    const { queueDisc, canTakePacket, mtu } = this.#device;
    if (queueDisc !== this.#queueDisc && queueDisc && this.#device instanceof QueuedNetDevice)
      this.#listenTo(queueDisc);
    this.#queueDisc = queueDisc;
    if (queueDisc === undefined) return !canTakePacket;
    const { unit, limit } = queueDisc.limit;
    return (
      queueDisc.packets > 0 && (unit === "packets" ? queueDisc.packets + 1 : queueDisc.bytes + mtu) > limit
    );
  }

  adopt(packet: Packet, share: QueueShare, bytes: number): void {
    const isInOrder =
      this.#queueDisc === undefined && (this.#device as QueuedNetDevice).queue.constructor === DropTailQueue;
    if (isInOrder) this.#line.push({ packet, share, bytes });
    else this.#others.set(packet, { packet, share, bytes });
  }

  /** Those that wait for room get it in the order in which they asked. */
  enlist(share: QueueShare): void {
    this.#waiting.push(share);
  }

  #listenTo({ enqueued, dropped }: Pick<QueuedNetDevice["queue"], "enqueued" | "dropped">): void {
    enqueued.connect((packet) => {
      this.lastQueued = packet;
    });
    dropped.connect((packet) => this.#release(packet));
  }

  #release(packet: Packet): void {
    if (packet === this.lastQueued) this.lastQueued = undefined;
    const loan = this.#line.peek()?.packet === packet ? this.#line.shift() : this.#takeOther(packet);
    loan?.share.release(loan.bytes);
  }

  #takeOther(packet: Packet): Loan | undefined {
    if (this.#others.size === 0) return undefined;
    const loan = this.#others.get(packet);
    this.#others.delete(packet);
    return loan;
  }

  #giveTurns(): void {
    for (let turns = this.#waiting.length; turns > 0 && !this.isFull; turns--)
      this.#waiting.shift()?.takeTurn();
  }
}

class Watches {
  readonly byDevice = new Map<NetDevice, Watch>();
}

/** What one connection has waiting in its own node's device. It keeps that little, as Linux's small queues do. */
export class QueueShare {
  readonly #simulator: Simulator;
  readonly #resume: () => void;
  readonly #timer: Timer;
  #device: NetDevice | undefined;
  #watch: Watch | undefined;
  #bytes = 0;
  /** It sends again once no more than this waits; negative unless it is waiting for that. */
  #resumeAt = -1;
  #isEnlisted = false;
  #isStopped = false;

  /** @param resume Called when it may send again. */
  constructor(simulator: Simulator, context: number, resume: () => void) {
    this.#simulator = simulator;
    this.#resume = resume;
    this.#timer = new Timer(simulator, resume, context);
  }

  /** Whether it has packets that have not left yet. */
  get isBacklogged(): boolean {
    return this.#bytes > 0;
  }

  /** Whether a segment may go to `device` while up to `most` bytes may wait there. If not, it will be resumed. */
  admits(device: NetDevice | undefined, most: number): boolean {
    if (device !== this.#device) this.#moveTo(device);
    if (this.#bytes >= most) {
      this.#resumeAt = most / 2;
      return false;
    }
    if (!this.#watch?.isFull) return true;
    if (!this.#isEnlisted) this.#watch.enlist(this);
    this.#isEnlisted = true;
    return false;
  }

  /** Call it with each segment that has been handed to IP. One that left at once, or was dropped, does not count. */
  noteSent(packet: Packet, bytes: number): void {
    if (this.#watch?.lastQueued !== packet) return;
    this.#watch.adopt(packet, this, bytes);
    this.#bytes += bytes;
  }

  release(bytes: number): void {
    this.#bytes -= bytes;
    if (this.#bytes > this.#resumeAt || this.#isStopped) return;
    this.#resumeAt = -1;
    this.#timer.start(0);
  }

  takeTurn(): void {
    this.#isEnlisted = false;
    if (!this.#isStopped) this.#resume();
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer.cancel();
  }

  #moveTo(device: NetDevice | undefined): void {
    const { byDevice } = this.#simulator.shared(Watches);
    if (device && !byDevice.has(device)) byDevice.set(device, new Watch(device));
    this.#device = device;
    this.#watch = device && byDevice.get(device);
    this.#isEnlisted = false;
  }
}
