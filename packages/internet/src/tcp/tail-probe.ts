import type { Sample } from "./ack-sample.js";
import type { Scoreboard } from "./scoreboard.js";

/** In nanoseconds: the longest that a receiver delays an ACK, the slack of a timer, and the wait while no round trip is known. */
const [LONGEST_ACK_DELAY, SLACK, FIRST_WAIT] = [200e6, 2e6, 1e9];

/** The state of tail loss probes (RFC 8985 §7). */
export class TailProbe {
  /** Where the data ended when the last probe went; 0 once its fate is known. */
  #end = 0;
  #wasRetransmission = false;

  get isOutstanding(): boolean {
    return this.#end > 0;
  }

  /** §7.2, in nanoseconds. */
  static timeout(smoothedRtt: number, isOneSegment: boolean): number {
    return smoothedRtt === 0
      ? FIRST_WAIT
      : Math.ceil(2 * smoothedRtt) + (isOneSegment ? LONGEST_ACK_DELAY : SLACK);
  }

  noteSent(end: number, wasRetransmission: boolean): void {
    this.#end = end;
    this.#wasRetransmission = wasRetransmission;
  }

  /** For when a recovery or a timeout answers the loss. */
  forget(): void {
    this.#end = 0;
  }

  /** Whether it has arrived although earlier data has not. */
  hasOvertaken({ una, arrivedUpTo }: Scoreboard): boolean {
    return una < this.#end && arrivedUpTo >= this.#end;
  }

  /** §7.4.2: whether this ACK shows that the probe made good a loss, which calls for a reduction like any other. */
  showsRepair(ack: Sample, una: number): boolean {
    const end = this.#end;
    if (end === 0 || una < end) return false;
    const wasNeedless = !this.#wasRetransmission || ack.duplicateEnd >= end - 1 || ack.isDuplicate;
    if (wasNeedless || una > end) this.#end = 0;
    return !wasNeedless && una > end;
  }
}
