import type { Time } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import { DetailRecord } from "../details/detail-record.js";
import type { FlowDescription, FlowStats, Loss, LossReason, ProbeFlowStats } from "../result/result.js";
import { FlowTimeline } from "../series/flow-timeline.js";
import type { SeriesClock } from "../series/interval-table.js";
import { Histogram } from "../statistics/histogram.js";
import { unboxed } from "../statistics/unboxed.js";
import { addTime, Distributions } from "./distributions.js";
import type { Flow } from "./flow-classifier.js";
import type { FlowProbe } from "./flow-probe.js";
import type { MonitorSettings } from "./options.js";
import type { SharedParts } from "./shared-parts.js";
import { NO_STATION, type Station, type Stations } from "./stations.js";
import type { Journey } from "./tracker.js";

/** How many packets' delays and sizes there is room for at first, and how many may wait. */
const [FIRST_RECEIPTS, MOST_RECEIPTS] = [12, 44];

/** What all of a monitor's records work with, from one reset to the next. */
export interface RecordContext {
  readonly settings: MonitorSettings;
  readonly clock: SeriesClock | undefined;
  readonly probes: readonly FlowProbe[];
  readonly stations: Stations;
}

/** The packets of a flow that were lost for one reason at one station. */
export interface LossCount {
  readonly station: Station;
  readonly reason: LossReason;
  packets: number;
  bytes: number;
}

/** JSON and XML hold only text and finite numbers, and plain JavaScript may give anything. */
function storable(key: FlowDescription["key"]): FlowDescription["key"] {
  const isStorable = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);
  if (Object.values(key).every(isStorable)) return key;
  return Object.fromEntries(
    Object.entries(key).map(([name, value]) => [name, isStorable(value) ? value : String(value)]),
  );
}

/** The running statistics of one flow. */
export class FlowRecord {
  /** Where the flow was first seen. */
  readonly origin: Station;
  readonly context: RecordContext;
  readonly details: DetailRecord | undefined;
  readonly timeline: FlowTimeline | undefined;
  #txPackets = 0;
  #txBytes = 0;
  #lastTx = 0;
  /** Negative until a packet is received. */
  #lastRx = -1;
  #timesForwarded = 0;
  // The latest packets' delays and sizes wait here. A short flow needs no more, and a long one reaches for the rest seldom.
  readonly #receipts: number[] = new Array(2 * FIRST_RECEIPTS);
  #receiptsEnd = 0;
  #distributions: Distributions | undefined;
  #interruptions: Histogram | undefined;
  #losses: LossCount[] | undefined;
  #firstTx = 0;
  #firstRx = 0;
  readonly flow: Flow;
  /** A packet with a lower uid was made before the flow was watched. */
  firstUid = -1;
  duplicatePackets = 0;
  /** The device by which a packet of the flow last left the simulation, and the probe that saw it first. */
  exitDevice: object | undefined;
  exitProbe: object | undefined;

  /** @param probe The position, among the monitor's, of the one that saw it first. */
  constructor(flow: Flow, probe: number, context: RecordContext) {
    this.flow = flow;
    this.context = context;
    this.origin = context.stations.add(probe);
    if (context.settings.details) this.details = new DetailRecord(flow.classifier.meterPayload(flow));
    if (context.clock) this.timeline = new FlowTimeline(context.clock, flow.classifier.monitor.simulator.now);
  }

  get txPackets(): number {
    return this.#txPackets;
  }

  /** From its first packet sent to its last one sent or received, in nanoseconds. */
  get span(): [start: number, end: number] {
    return [this.#firstTx, Math.max(this.#lastTx, this.#lastRx, this.#firstTx + 1)];
  }

  /** In order of creation. */
  get stations(): Station[] {
    const all: Station[] = [];
    for (let at = this.origin; at !== NO_STATION; at = this.context.stations.siblingOf(at)) all.push(at);
    return all;
  }

  probeAt(station: Station): FlowProbe {
    return this.context.probes[this.context.stations.probeOf(station)] as FlowProbe;
  }

  /** Returns the packet's place in order of sending. */
  countSent(now: number, bytes: number): number {
    if (this.#txPackets === 0) this.#firstTx = now;
    this.#lastTx = now;
    this.#txBytes += bytes;
    return this.#txPackets++;
  }

  countReceived(journey: Journey, packet: Packet, now: number, bytes: number): void {
    const delay = now - journey.sentAt;
    this.details?.countReceived(packet, journey.number, now);
    this.timeline?.countReceived(now, bytes, delay);
    if (this.#lastRx < 0) this.#firstRx = now;
    else if (now - this.#lastRx > this.context.settings.flowInterruptionsMinTime)
      this.#countInterruption(now - this.#lastRx);
    this.#lastRx = now;
    this.#timesForwarded += journey.timesForwarded;
    this.#receipts[this.#receiptsEnd++] = unboxed(delay);
    this.#receipts[this.#receiptsEnd++] = bytes;
    if (this.#receiptsEnd === 2 * MOST_RECEIPTS) this.#foldReceipts();
  }

  lossCountFor(station: Station, reason: LossReason): LossCount {
    const known = this.#losses?.find((loss) => loss.station === station && loss.reason === reason);
    if (known !== undefined) return known;
    const added = { station, reason, packets: 0, bytes: 0 };
    this.#losses = (this.#losses ?? []).concat(added);
    return added;
  }

  snapshot(description: FlowDescription, inFlightPackets: number, shared: SharedParts): FlowStats {
    const { flow, context } = this;
    const received = this.#distributions
      ? this.#foldReceipts()
      : new Distributions(context.settings).addAll(this.#receipts, this.#receiptsEnd);
    const ifSent = (time: number): Time | null => (this.#txPackets > 0 ? (unboxed(time) as Time) : null);
    const ifReceived = (time: number): Time | null => (received.packets > 0 ? (unboxed(time) as Time) : null);
    const losses = this.#lossesAt(undefined) ?? shared.nothing;
    const { packetsDropped, bytesDropped } = shared.dropCounts(losses);
    const interruptions = this.#interruptions ?? new Histogram(context.settings.flowInterruptionsBinWidth);
    const stats: { -readonly [Name in keyof FlowStats]: FlowStats[Name] } = {
      flowId: flow.id,
      classifier: flow.classifier.name,
      key: storable(description.key),
      from: description.from === undefined ? this.probeAt(this.origin).node.name : description.from,
      to: description.to ?? null,
      dscp: shared.dscp(description.dscp),
      timeFirstTxPacket: ifSent(this.#firstTx),
      timeFirstRxPacket: ifReceived(this.#firstRx),
      timeLastTxPacket: ifSent(this.#lastTx),
      timeLastRxPacket: ifReceived(this.#lastRx),
      delaySum: received.delaySum.value,
      jitterSum: received.jitterSum.value,
      lastDelay: ifReceived(received.lastDelay),
      maxDelay: ifReceived(received.maxDelay),
      minDelay: ifReceived(received.minDelay),
      txBytes: this.#txBytes,
      rxBytes: unboxed(received.bytes),
      txPackets: this.#txPackets,
      rxPackets: received.packets,
      lostPackets: losses.reduce((sum, { packets }) => sum + packets, 0),
      inFlightPackets,
      duplicatePackets: this.duplicatePackets,
      timesForwarded: this.#timesForwarded,
      packetsDropped,
      bytesDropped,
      losses,
      delayHistogram: shared.histogram(received.delays.snapshot()),
      jitterHistogram: shared.histogram(received.jitters.snapshot()),
      packetSizeHistogram: shared.histogram(received.sizes.snapshot()),
      flowInterruptionsHistogram: shared.histogram(interruptions.snapshot()),
    };
    if (this.details) stats.details = this.details.snapshot(this.#firstTx, inFlightPackets, received);
    if (flow.connection) stats.tcp = flow.connection.snapshot();
    if (this.timeline)
      stats.series = this.timeline.snapshot(flow.classifier.monitor.simulator.now, received.delayQuantiles);
    return stats;
  }

  snapshotAt(station: Station, shared: SharedParts): ProbeFlowStats {
    const { stations } = this.context;
    const { packetsDropped, bytesDropped } = shared.dropCounts(this.#lossesAt(station) ?? shared.nothing);
    return {
      flowId: this.flow.id,
      packets: stations.packetsAt(station),
      bytes: stations.bytesAt(station),
      delayFromFirstProbeSum: stations.delaySumAt(station),
      packetsDropped,
      bytesDropped,
    };
  }

  #foldReceipts(): Distributions {
    this.#distributions ??= new Distributions(this.context.settings);
    this.#distributions.addAll(this.#receipts, this.#receiptsEnd);
    this.#receiptsEnd = 0;
    return this.#distributions;
  }

  #countInterruption(gap: number): void {
    this.#interruptions ??= new Histogram(this.context.settings.flowInterruptionsBinWidth);
    addTime(this.#interruptions, gap);
    this.#interruptions.limitBins();
  }

  /** At one station, or at all. */
  #lossesAt(wanted: Station | undefined): readonly Loss[] | undefined {
    return this.#losses
      ?.filter(({ station, packets }) => packets > 0 && station === (wanted ?? station))
      .map(({ station, reason, packets, bytes }) => {
        const probe = this.probeAt(station);
        const { index, node } = probe;
        return {
          reason,
          reasonCode: probe.reasonCode(reason),
          probe: index,
          node: node.name,
          packets,
          bytes,
        };
      })
      .sort((a, b) => a.probe - b.probe || a.reasonCode - b.reasonCode);
  }
}
