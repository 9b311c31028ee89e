const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 200;
/** Where no line can be redrawn, one forecast is given after this long, if this much is left. */
const [FORECAST_AFTER_SECONDS, FORECAST_FROM_SECONDS] = [30, 600];
const CLEAR_LINE = "\r\u001b[K";

function roughly(seconds: number): string {
  const [unit, size] = (
    [
      ["days", 86_400],
      ["h", 3600],
      ["min", 60],
    ] as const
  ).find(([, length]) => seconds >= 2 * length) ?? ["s", 1];
  return `${Number((seconds / size).toPrecision(2))} ${unit}`;
}

/** One self-erasing line on standard error, if that is a terminal and the work takes a while. Elsewhere, one forecast if it takes long. */
export class ProgressLine {
  readonly #startedAt = performance.now();
  #nextDrawAt = this.#startedAt + QUIET_MILLISECONDS;
  #isShown = false;
  #hasForecast = false;

  /** @param fraction How much of the work is done, from 0 to 1. */
  update(fraction: number, detail: string): void {
    const now = performance.now();
    if (now < this.#nextDrawAt) return;
    this.#nextDrawAt = now + REDRAW_MILLISECONDS;
    const secondsLeft = Math.ceil((((now - this.#startedAt) / 1000) * (1 - fraction)) / fraction);
    const left = Number.isFinite(secondsLeft) ? `, about ${roughly(secondsLeft)} left` : "";
    const line = `${Math.floor(100 * fraction)}%: ${detail}${left}`;
    if (!process.stderr.isTTY) {
      const isDue =
        now - this.#startedAt > 1000 * FORECAST_AFTER_SECONDS &&
        left !== "" &&
        secondsLeft > FORECAST_FROM_SECONDS;
      if (isDue && !this.#hasForecast) process.stderr.write(`packetloom: ${line}\n`);
      this.#hasForecast ||= isDue;
      return;
    }
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.#isShown = true;
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#isShown = false;
  }
}
