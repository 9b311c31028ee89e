import type { Time } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import type { Distributions } from "../monitor/distributions.js";
import type { FlowDetails, Percentiles } from "../result/details.js";
import type { QuantileSketch } from "../statistics/quantile-sketch.js";
import { LossBursts } from "./loss-bursts.js";
import type { PayloadMeter } from "./payload-meter.js";

const THOUSANDTHS = [500, 950, 990, 999];

function percentilesOf(sketch: QuantileSketch | undefined): Percentiles | null {
  const values = sketch?.quantiles(THOUSANDTHS) as [Time, Time, Time, Time] | undefined;
  return values ? { p50: values[0], p95: values[1], p99: values[2], p999: values[3] } : null;
}

/** The running statistics of one flow that ns-3 does not have. */
export class DetailRecord {
  /** Absent until a packet is lost. */
  bursts: LossBursts | undefined;
  /** Absent if the payload cannot be told. */
  #meter: PayloadMeter | undefined;
  #usefulBytes = 0;
  #lastUsefulAt = 0;
  #highestReceived = -1;
  #reordered = 0;

  constructor(meter: PayloadMeter | undefined) {
    this.#meter = meter;
  }

  /** @param number The packet's place in order of sending. */
  countReceived(packet: Packet, number: number, now: number): void {
    if (number < this.#highestReceived) this.#reordered++;
    else this.#highestReceived = number;
    const useful = this.#meter?.measure(packet);
    if (useful === undefined) this.#meter = undefined;
    else if (useful > 0) {
      this.#usefulBytes += useful;
      this.#lastUsefulAt = now;
    }
  }

  countLost(number: number, isPresumed: boolean): void {
    this.bursts ??= new LossBursts();
    this.bursts.lose(number, isPresumed);
  }

  snapshot(firstTx: number, inFlightPackets: number, received: Distributions): FlowDetails {
    const meter = this.#meter;
    const isComplete = meter?.isComplete && this.#usefulBytes > 0 && inFlightPackets === 0;
    return {
      delay: percentilesOf(received.delayQuantiles),
      jitter: percentilesOf(received.jitterQuantiles),
      usefulBytes: meter ? this.#usefulBytes : null,
      completionTime: isComplete ? ((this.#lastUsefulAt - firstTx) as Time) : null,
      reorderedPackets: this.#reordered,
      lossBursts: this.bursts?.snapshot() ?? [],
    };
  }
}
