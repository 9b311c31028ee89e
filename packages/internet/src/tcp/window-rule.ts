import type { CongestionControl } from "./congestion/congestion-control.js";

/** The part of a sender that a {@link WindowRule} works on. Sizes are in bytes. */
export interface Window {
  cwnd: number;
  ssthresh: number;
  readonly mss: number;
  readonly bytesInFlight: number;
}

/** What the sender does to the window by itself. This is the one place that differs for a control that owns its window. */
export interface WindowRule {
  /** Whether the control's `grow` is called, and a mark and a loss in one window count as one signal. */
  readonly leadsControl: boolean;
  /** After the threshold was lowered. */
  cut(window: Window): void;
  /** For a second sign of congestion, or the end of a recovery. */
  settle(window: Window, cwnd: number): void;
  beginRecovery(flight: number): void;
  countSent(bytes: number): void;
  /** With each ACK of a recovery that has SACK. */
  pace(window: Window, deliveredBytes: number): void;
}

/** The standard's way, with proportional rate reduction (RFC 6937). */
class SenderRule implements WindowRule {
  readonly leadsControl = true;
  #flightAtLoss = 0;
  #delivered = 0;
  #sent = 0;
  readonly #isWhole: boolean;

  constructor(isWhole: boolean) {
    this.#isWhole = isWhole;
  }

  cut(window: Window): void {
    window.cwnd = Math.min(window.cwnd, window.ssthresh);
  }

  settle(window: Window, cwnd: number): void {
    window.cwnd = cwnd;
  }

  beginRecovery(flight: number): void {
    this.#flightAtLoss = flight;
    this.#delivered = 0;
    this.#sent = 0;
  }

  countSent(bytes: number): void {
    this.#sent += bytes;
  }

  /** §3, with the slow-start reduction bound. */
  pace(window: Window, deliveredBytes: number): void {
    const { ssthresh, mss, bytesInFlight: pipe } = window;
    this.#delivered += deliveredBytes;
    const unit = this.#isWhole ? mss : 1;
    const allowed =
      pipe > ssthresh
        ? unit * Math.ceil((this.#delivered * ssthresh) / this.#flightAtLoss / unit) - this.#sent
        : Math.min(ssthresh - pipe, Math.max(this.#delivered - this.#sent, deliveredBytes) + mss);
    window.cwnd = Math.max(mss, pipe + Math.max(0, allowed));
  }
}

const HANDS_OFF: WindowRule = {
  leadsControl: false,
  cut(): void {},
  settle(): void {},
  beginRecovery(): void {},
  countSent(): void {},
  pace(): void {},
};

export function windowRuleFor(control: CongestionControl, isWhole: boolean): WindowRule {
  return control.ownsWindow ? HANDS_OFF : new SenderRule(isWhole);
}
