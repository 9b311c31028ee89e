import type { Time } from "@packetloom/core";
import type { Percentiles } from "../result/details.js";
import { binningSeconds } from "../statistics/binning-seconds.js";
import { ExactSum } from "../statistics/exact-sum.js";
import { Histogram } from "../statistics/histogram.js";
import { QuantileSketch } from "../statistics/quantile-sketch.js";
import { unboxed } from "../statistics/unboxed.js";
import type { MonitorSettings } from "./options.js";

const CHECK_BINS_EVERY = 4096;
const THOUSANDTHS = [500, 950, 990, 999];

export function percentilesOf(sketch: QuantileSketch | undefined): Percentiles | null {
  const values = sketch?.quantiles(THOUSANDTHS) as [Time, Time, Time, Time] | undefined;
  return values ? { p50: values[0], p95: values[1], p99: values[2], p999: values[3] } : null;
}

export function addTime(histogram: Histogram, time: number): void {
  histogram.add(binningSeconds(time, histogram.binWidth));
}

/** All that follows from the delays and sizes of a flow's received packets. Times are in nanoseconds. */
export class Distributions {
  packets = 0;
  bytes = 0;
  lastDelay = 0;
  minDelay = Number.POSITIVE_INFINITY;
  maxDelay = 0;
  readonly delaySum = new ExactSum();
  readonly jitterSum = new ExactSum();
  readonly delays: Histogram;
  readonly jitters: Histogram;
  readonly sizes: Histogram;
  /** Absent without the monitor's `details`. */
  readonly delayQuantiles: QuantileSketch | undefined;
  readonly jitterQuantiles: QuantileSketch | undefined;

  constructor(settings: MonitorSettings) {
    this.delays = new Histogram(settings.delayBinWidth);
    this.jitters = new Histogram(settings.jitterBinWidth);
    this.sizes = new Histogram(settings.packetSizeBinWidth);
    if (!settings.details) return;
    this.delayQuantiles = new QuantileSketch();
    this.jitterQuantiles = new QuantileSketch();
  }

  /** Takes `receipts` from `start` up to `end`: each packet's delay and then its size, in order of arrival. */
  addAll(receipts: Float64Array, start: number, end: number): this {
    for (let at = start; at < end; at += 2) {
      const delay = unboxed(receipts[at] as number);
      const bytes = unboxed(receipts[at + 1] as number);
      if (this.packets++ > 0) {
        const jitter = Math.abs(delay - this.lastDelay);
        this.jitterSum.add(jitter);
        this.jitterQuantiles?.add(jitter);
        addTime(this.jitters, jitter);
      }
      this.bytes += bytes;
      this.lastDelay = delay;
      if (delay < this.minDelay) this.minDelay = delay;
      if (delay > this.maxDelay) this.maxDelay = delay;
      this.delaySum.add(delay);
      this.delayQuantiles?.add(delay);
      addTime(this.delays, delay);
      this.sizes.add(bytes);
      if (this.packets % CHECK_BINS_EVERY !== 0) continue;
      this.delays.limitBins();
      this.jitters.limitBins();
    }
    return this;
  }
}
