import type { FlowSeries } from "../result/details.js";
import type { QuantileSketch } from "../statistics/quantile-sketch.js";
import { IntervalTable } from "./interval-table.js";
import type { SeriesClock } from "./series-clock.js";

const [BYTES, PACKETS, DELAY, LOST, WINDOW] = [0, 1, 2, 3, 4];
const EVERY_PERCENT = Array.from({ length: 101 }, (_, percent) => 10 * percent);

/** The running time series of one flow. */
export class FlowTimeline {
  readonly #table: IntervalTable;

  constructor(clock: SeriesClock, now: number) {
    this.#table = new IntervalTable(clock, 5, WINDOW);
    this.#table.add(now, LOST, 0);
  }

  countReceived(now: number, bytes: number, delay: number): void {
    this.#table.countPacket();
    this.#table.add(now, BYTES, bytes);
    this.#table.add(now, PACKETS, 1);
    this.#table.add(now, DELAY, delay);
  }

  countLost(sentAt: number, change: 1 | -1): void {
    this.#table.add(sentAt, LOST, change);
  }

  noteWindow(now: number, bytes: number): void {
    this.#table.set(now, WINDOW, bytes);
  }

  snapshot(now: number, delays: QuantileSketch | undefined): FlowSeries {
    const table = this.#table;
    return {
      first: table.first,
      throughput: table.map(now, (row, length) => ((row[BYTES] as number) * 8e9) / length),
      delay: table.map(now, (row) =>
        row[PACKETS] ? Math.round((row[DELAY] as number) / row[PACKETS]) : null,
      ),
      lostPackets: table.map(now, (row) => row[LOST] as number),
      cwnd: table.map(now, (row) => row[WINDOW] || null),
      delayDistribution: delays?.quantiles(EVERY_PERCENT) ?? [],
    };
  }
}
