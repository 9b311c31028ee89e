import type { DropCounts, Loss, LossReason, ProbeFlowStats } from "../result/result.js";
import { ExactSum } from "../statistics/exact-sum.js";
import type { FlowProbe } from "./flow-probe.js";
import type { FlowRecord } from "./flow-record.js";

/** The packets lost for one reason at one station. */
export interface LossCount {
  readonly reason: LossReason;
  packets: number;
  bytes: number;
}

export function countByCode(losses: readonly Loss[]): DropCounts {
  const packetsDropped: Record<number, number> = {};
  const bytesDropped: Record<number, number> = {};
  for (const { reasonCode, packets, bytes } of losses) {
    packetsDropped[reasonCode] = (packetsDropped[reasonCode] ?? 0) + packets;
    bytesDropped[reasonCode] = (bytesDropped[reasonCode] ?? 0) + bytes;
  }
  return { packetsDropped, bytesDropped };
}

/** The running counts of one flow at one probe. It is its own sum of delays, which spares each hop a cache miss. */
export class Station extends ExactSum {
  readonly probe: FlowProbe;
  readonly record: FlowRecord;
  /** Where the flow's packets last went from here. They nearly always go there again, which spares a search. */
  #next: Station | undefined;
  #packets = 0;
  #bytes = 0;

  #losses: LossCount[] | undefined;

  constructor(probe: FlowProbe, record: FlowRecord) {
    super();
    this.probe = probe;
    this.record = record;
  }

  get next(): Station | undefined {
    return this.#next;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** The flow's station at `probe`, for a packet that was last here. */
  onTo(probe: FlowProbe): Station {
    if (this.#next?.probe === probe) return this.#next;
    if (this.probe === probe) return this;
    this.#next = this.record.stationAt(probe);
    return this.#next;
  }

  count(bytes: number, delay: number): void {
    this.#packets++;
    this.#bytes += bytes;
    this.add(delay);
  }

  lossCountFor(reason: LossReason): LossCount {
    this.#losses ??= [];
    const known = this.#losses.find((loss) => loss.reason === reason);
    if (known !== undefined) return known;
    const added = { reason, packets: 0, bytes: 0 };
    this.#losses.push(added);
    return added;
  }

  losses(): Loss[] {
    const { probe } = this;
    return (this.#losses ?? [])
      .filter(({ packets }) => packets > 0)
      .map(({ reason, packets, bytes }) => ({
        reason,
        reasonCode: probe.reasonCode(reason),
        probe: probe.index,
        node: probe.node.name,
        packets,
        bytes,
      }));
  }

  snapshot(): ProbeFlowStats {
    return {
      flowId: this.record.flow.id,
      packets: this.#packets,
      bytes: this.#bytes,
      delayFromFirstProbeSum: this.value,
      ...countByCode(this.losses()),
    };
  }
}
