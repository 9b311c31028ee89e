import { type Simulator, type Time, Timer } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import type { TcpSettings } from "./options.js";
import { QueueShare } from "./own-queue.js";
import type { Recovery } from "./recovery.js";
import type { SegmentWriter } from "./segment-writer.js";

/** A burst is what the pace allows in a millisecond: two segments at least, and at most what fits in one IP packet. */
const BURSTS_PER_SECOND = 1000;
const LARGEST_BURST = 65536;
/** No burst waits for more than this part of the window, as Linux documents for `tcp_tso_win_divisor`. */
const WINDOW_DIVISOR = 3;

/** Holds back segments that the windows allow: for the pace, and for the node's own device. */
export class SendGate {
  readonly #simulator: Simulator;
  readonly #settings: TcpSettings;
  readonly #recovery: Recovery;
  readonly #writer: SegmentWriter;
  readonly #resume: () => void;
  readonly #share: QueueShare | undefined;
  #timer: Timer | undefined;
  #nextSendAt = 0;
  /** The bytes that may still go with the last paced segment. */
  #burstLeft = 0;

  /** @param resume Called when it may open again. */
  constructor(settings: TcpSettings, recovery: Recovery, writer: SegmentWriter, resume: () => void) {
    this.#simulator = writer.node.simulator;
    this.#settings = settings;
    this.#recovery = recovery;
    this.#writer = writer;
    this.#resume = resume;
    if (settings.backPressure) this.#share = new QueueShare(this.#simulator, writer.node.id, resume);
  }

  /** Whether earlier segments still wait in the node itself. */
  get isBacklogged(): boolean {
    return this.#share?.isBacklogged === true;
  }

  /** The size of a burst, in bytes. */
  get burst(): number {
    const { mss, pacingRate } = this.#recovery;
    const bytes = Math.min((pacingRate || this.#windowPace()) / 8 / BURSTS_PER_SECOND, LARGEST_BURST);
    return mss * Math.max(2, Math.floor(bytes / mss));
  }

  /** Whether `room` bytes of the window are too few to be sent by themselves. */
  wantsMoreThan(room: number): boolean {
    const { mss, cwnd } = this.#recovery;
    return room < Math.min(this.burst, mss * Math.floor(cwnd / WINDOW_DIVISOR / mss));
  }

  /** Whether a segment may go now. If not, the sender will be resumed. */
  isOpen(): boolean {
    const { now } = this.#simulator;
    if (now < this.#nextSendAt && this.#burstLeft <= 0) {
      this.#timer ??= new Timer(this.#simulator, this.#resume, this.#writer.node.id);
      if (!this.#timer.isPending) this.#timer.start(Math.ceil(this.#nextSendAt - now) as Time);
      return false;
    }
    const share = this.#share;
    return (
      share === undefined ||
      share.admits(this.#writer.device, share.isBacklogged ? 2 * this.burst : Number.POSITIVE_INFINITY)
    );
  }

  noteSent(packet: Packet, size: number): void {
    const { now } = this.#simulator;
    this.#share?.noteSent(packet, size);
    const rate = this.#recovery.pacingRate || (this.#settings.pacing ? this.#windowPace() : 0);
    if (rate <= 0) return;
    if (this.#settings.bursts)
      this.#burstLeft = (now >= this.#nextSendAt ? this.burst : this.#burstLeft) - size;
    this.#nextSendAt = Math.max(this.#nextSendAt, now - 1) + (size * 8e9) / rate;
  }

  stop(): void {
    this.#timer?.cancel();
    this.#share?.stop();
  }

  /** A window in each round trip, and enough more for the window to grow. */
  #windowPace(): number {
    const { cwnd, ssthresh, smoothedRtt } = this.#recovery;
    return smoothedRtt === 0 ? 0 : ((cwnd < ssthresh ? 2 : 1.2) * cwnd * 8e9) / smoothedRtt;
  }
}
