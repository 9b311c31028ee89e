import type { AckSample, CongestionState } from "./congestion-control.js";

const ROUNDS = 10;

/** How far ACKs come in bunches: the most that was acknowledged ahead of the bandwidth in the last ten rounds (draft-ietf-ccwg-bbr, "BBR.extra_acked"). */
export class ExtraAcked {
  bytes = 0;
  readonly #byRound: number[] = Array(ROUNDS).fill(0);
  #round = 0;
  #since = 0;
  #delivered = 0;

  restart(now: number): void {
    this.#since = now;
  }

  /**
   * @param bandwidth In bits per second.
   * @param isBrief Whether only the present round counts, as in startup.
   */
  observe(
    { now, cwnd }: CongestionState,
    { deliveredBytes, isRoundStart }: AckSample,
    bandwidth: number,
    isBrief: boolean,
  ): void {
    const byRound = this.#byRound;
    if (isRoundStart) {
      this.#round = (this.#round + 1) % ROUNDS;
      if (isBrief) byRound.fill(0);
      else byRound[this.#round] = 0;
      this.bytes = Math.max(...byRound);
    }
    if (this.#delivered <= (bandwidth * (now - this.#since)) / 8e9) {
      this.#delivered = 0;
      this.#since = now;
    }
    this.#delivered += deliveredBytes;
    const extra = Math.min(this.#delivered - (bandwidth * (now - this.#since)) / 8e9, cwnd);
    byRound[this.#round] = Math.max(byRound[this.#round] as number, extra);
    this.bytes = Math.max(this.bytes, extra);
  }
}
