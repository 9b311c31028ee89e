import type { DropCounts, FlowStats, FlowTcpStats, HistogramData, Loss } from "../result/result.js";

/** A longer histogram is seldom like another. */
const MOST_SHARED_BINS = 8;

function areEqual(one: HistogramData, other: HistogramData): boolean {
  return (
    one.binWidth === other.binWidth &&
    one.bins.length === other.bins.length &&
    one.bins.every(
      ({ index, count }, at) => index === other.bins[at]?.index && count === other.bins[at].count,
    )
  );
}

/** Makes the equal parts of one result's flows one object. For many short flows, that is half of the result's memory. */
export class SharedParts {
  readonly nothing: readonly never[] = [];
  readonly #noDrops: DropCounts = { packetsDropped: {}, bytesDropped: {} };
  readonly #histograms = new Map<number, HistogramData>();
  readonly #unmarked = new Map<number, FlowStats["dscp"]>();

  #lastTcp: FlowTcpStats | undefined;

  tcp(stats: FlowTcpStats): FlowTcpStats {
    const last = this.#lastTcp;
    const isSame =
      last?.outcome === stats.outcome &&
      last.retransmissions === stats.retransmissions &&
      last.timeouts === stats.timeouts &&
      last.isUnanswered === stats.isUnanswered;
    this.#lastTcp = isSame ? last : stats;
    return this.#lastTcp;
  }

  histogram(data: HistogramData): HistogramData {
    if (data.bins.length > MOST_SHARED_BINS) return data;
    let hash = (data.binWidth * 1e6) | 0;
    for (const { index, count } of data.bins) hash = Math.imul(Math.imul(hash ^ index, 8191) ^ count, 131071);
    const known = this.#histograms.get(hash);
    if (known !== undefined && areEqual(known, data)) return known;
    this.#histograms.set(hash, data);
    return data;
  }

  dscp(counts: FlowStats["dscp"] = this.nothing): FlowStats["dscp"] {
    const [only] = counts;
    if (counts.length !== 1 || only?.value !== 0) return counts;
    if (!this.#unmarked.has(only.packets)) this.#unmarked.set(only.packets, counts);
    return this.#unmarked.get(only.packets) as FlowStats["dscp"];
  }

  dropCounts(losses: readonly Loss[]): DropCounts {
    if (losses.length === 0) return this.#noDrops;
    const packetsDropped: Record<number, number> = {};
    const bytesDropped: Record<number, number> = {};
    for (const { reasonCode, packets, bytes } of losses) {
      packetsDropped[reasonCode] = (packetsDropped[reasonCode] ?? 0) + packets;
      bytesDropped[reasonCode] = (bytesDropped[reasonCode] ?? 0) + bytes;
    }
    return { packetsDropped, bytesDropped };
  }
}
