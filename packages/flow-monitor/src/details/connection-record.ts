import type { TcpStats } from "@packetloom/internet";
import type { FlowTcpStats } from "../result/result.js";

/** TCP's counts for one flow, without what happened while the monitor was off. */
export class ConnectionRecord {
  readonly stats: TcpStats;
  #uncountedRetransmissions = 0;
  #uncountedTimeouts = 0;
  /** The counts at the last segment that was not tracked, and how many had been tracked by then. */
  #lastPass: readonly [retransmissions: number, timeouts: number, tracked: number] | undefined;

  constructor(stats: TcpStats) {
    this.stats = stats;
  }

  /** Leaves out all that has happened so far. */
  reset(): void {
    this.#uncountedRetransmissions = this.stats.retransmissions;
    this.#uncountedTimeouts = this.stats.timeouts;
    this.#lastPass = undefined;
  }

  /** Notes a segment that is not tracked, after `tracked` that were. */
  pass(tracked: number): void {
    const { retransmissions, timeouts } = this.stats;
    if (tracked === 0) this.reset();
    else if (this.#lastPass?.[2] === tracked) {
      this.#uncountedRetransmissions += retransmissions - this.#lastPass[0];
      this.#uncountedTimeouts += timeouts - this.#lastPass[1];
    }
    this.#lastPass = [retransmissions, timeouts, tracked];
  }

  snapshot(): FlowTcpStats {
    const { retransmissions, timeouts, outcome, isUnanswered } = this.stats;
    return {
      retransmissions: retransmissions - this.#uncountedRetransmissions,
      timeouts: timeouts - this.#uncountedTimeouts,
      outcome,
      isUnanswered,
    };
  }
}
