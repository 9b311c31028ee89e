import type { Sample } from "./ack-sample.js";
import type { Scoreboard } from "./scoreboard.js";

/** F-RTO (RFC 5682 §2.1 and §3.1): after a timeout it sends new data, and sees whether the old was only late. */
export class ForwardRto {
  /** The new segments that are to go now, whatever the window. */
  freshSegments = 0;
  #step: 0 | 2 | 3 = 0;
  #recoveryPoint = 0;

  /** Whether retransmissions wait for its verdict. */
  get isTesting(): boolean {
    return this.#step === 3;
  }

  /** @param isRecovering Whether the sender is still recovering from a loss or an earlier timeout. */
  onTimeout(next: number, isRecovering: boolean): void {
    this.#step = !isRecovering || this.#step === 2 ? 2 : 0;
    this.#recoveryPoint = next;
    this.freshSegments = 0;
  }

  stop(): void {
    this.#step = 0;
    this.freshSegments = 0;
  }

  /** For when there is no new segment to send. With none at all, there is no test. */
  runOut(): void {
    if (this.freshSegments === 2) this.#step = 0;
    this.freshSegments = 0;
  }

  /** Whether this ACK shows the timeout to have been needless. */
  showsNeedless(ack: Sample, scoreboard: Scoreboard, hasSack: boolean): boolean {
    if (this.#step === 0 || (ack.deliveredBytes === 0 && !ack.isDuplicate)) return false;
    if (this.#step === 3) {
      this.stop();
      return ack.deliveredBytes > 0 && (!hasSack || scoreboard.arrivedUpTo <= this.#recoveryPoint);
    }
    if (ack.ackedBytes > 0 && scoreboard.una < this.#recoveryPoint) {
      this.#step = 3;
      this.freshSegments = 2;
    } else if (ack.ackedBytes > 0 || !hasSack) {
      this.stop();
    }
    return false;
  }
}
