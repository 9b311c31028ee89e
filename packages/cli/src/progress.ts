import { formatTime, seconds } from "@packetloom/core";

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 200;
const CLEAR_LINE = "\r\u001b[K";

/** One self-erasing line on standard error, if that is a terminal and the work takes a while. */
export class ProgressLine {
  readonly #startedAt = performance.now();
  #nextDrawAt = this.#startedAt + QUIET_MILLISECONDS;
  #isShown = false;

  /** @param fraction How much of the work is done, from 0 to 1. */
  update(fraction: number, detail: string): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now < this.#nextDrawAt) return;
    this.#nextDrawAt = now + REDRAW_MILLISECONDS;
    const secondsLeft = Math.ceil((((now - this.#startedAt) / 1000) * (1 - fraction)) / fraction);
    const left = secondsLeft < 1e6 ? `, about ${formatTime(seconds(secondsLeft), 2)} left` : "";
    const line = `${Math.floor(100 * fraction)}%: ${detail}${left}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.#isShown = true;
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#isShown = false;
  }
}
