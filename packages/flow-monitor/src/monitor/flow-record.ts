import type { Simulator, Time } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import { LossBursts } from "../details/loss-bursts.js";
import type { PayloadMeter } from "../details/payload-meter.js";
import type { FlowDetails } from "../result/details.js";
import type { FlowDescription, FlowStats, Loss, LossReason, ProbeFlowStats } from "../result/result.js";
import { FlowTimeline } from "../series/flow-timeline.js";
import type { SeriesClock } from "../series/series-clock.js";
import { Histogram } from "../statistics/histogram.js";
import { unboxed } from "../statistics/unboxed.js";
import { addTime, Distributions, percentilesOf } from "./distributions.js";
import {
  FIRST_RX,
  FIRST_TX,
  type FlowRows,
  HIGHEST_RECEIVED,
  LAST_RX,
  LAST_TX,
  LAST_USEFUL_AT,
  RECEIPTS,
  REORDERED,
  ROW,
  TIMES_FORWARDED,
  TX_BYTES,
  TX_PACKETS,
  USEFUL_BYTES,
} from "./flow-rows.js";
import type { MonitorSettings } from "./options.js";
import type { Receipt, RecordedFlow, RecordingProbe } from "./record-parts.js";
import type { SharedParts } from "./shared-parts.js";
import { NO_STATION, type Station, type Stations } from "./stations.js";

/**
 * A flow that outgrows its row gets room for this many numbers, so that it reaches for its distributions seldom.
 * They are more than a sketch keeps singly, so that its list is never held for long.
 */
const LONG_RECEIPTS = 2 * 50;

/** What all of a monitor's records work with, from one reset to the next. */
export interface RecordContext {
  readonly settings: MonitorSettings;
  readonly clock: SeriesClock | undefined;
  readonly probes: readonly RecordingProbe[];
  readonly simulator: Simulator;
  readonly stations: Stations;
  readonly rows: FlowRows;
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
  readonly timeline: FlowTimeline | undefined;
  #numbers: Float64Array;
  /** Where its row begins in those. */
  #row: number;
  /** Where in the row the receipts end that are not in the distributions yet. */
  #receiptsEnd = RECEIPTS;
  #rowLength = ROW;
  /** Absent without the monitor's `details`, and if the payload cannot be told. */
  #meter: PayloadMeter | undefined;
  #distributions: Distributions | undefined;
  #interruptions: Histogram | undefined;
  #losses: LossCount[] | undefined;
  /** Absent until a packet is lost, and without the monitor's `details`. */
  bursts: LossBursts | undefined;
  readonly flow: RecordedFlow;
  /** A packet with a lower uid was made before the flow was watched. */
  firstUid = -1;
  duplicatePackets = 0;
  /** The device by which a packet of the flow last left the simulation, and the probe that saw it first. */
  exit: { readonly device: object; readonly probe: object } | undefined;

  /** @param probe The position, among the monitor's, of the one that saw it first. */
  constructor(flow: RecordedFlow, probe: number, context: RecordContext) {
    this.flow = flow;
    this.context = context;
    this.origin = context.stations.add(probe);
    this.#row = context.rows.reserve(ROW);
    this.#numbers = context.rows.block;
    this.#set(LAST_RX, -1);
    if (context.settings.details) this.#meter = flow.classifier.meterPayload(flow);
    if (context.clock) this.timeline = new FlowTimeline(context.clock, context.simulator.now);
  }

  get txPackets(): number {
    return this.#get(TX_PACKETS);
  }

  /** From its first packet sent to its last one sent or received, in nanoseconds. */
  get span(): [start: number, end: number] {
    const start = this.#get(FIRST_TX);
    return [start, Math.max(this.#get(LAST_TX), this.#get(LAST_RX), start + 1)];
  }

  /** In order of creation. */
  get stations(): Station[] {
    const all: Station[] = [];
    for (let at = this.origin; at !== NO_STATION; at = this.context.stations.siblingOf(at)) all.push(at);
    return all;
  }

  probeAt(station: Station): RecordingProbe {
    return this.context.probes[this.context.stations.probeOf(station)] as RecordingProbe;
  }

  /** Returns the packet's place in order of sending. */
  countSent(now: number, bytes: number): number {
    const number = this.txPackets;
    if (number === 0) this.#set(FIRST_TX, now);
    this.#set(LAST_TX, now);
    this.#add(TX_BYTES, bytes);
    this.#add(TX_PACKETS, 1);
    return unboxed(number);
  }

  countReceived(journey: Receipt, packet: Packet, now: number, bytes: number): void {
    const delay = now - journey.sentAt;
    const lastRx = this.#get(LAST_RX);
    if (journey.number < this.#get(HIGHEST_RECEIVED)) this.#add(REORDERED, 1);
    else this.#set(HIGHEST_RECEIVED, journey.number);
    if (this.#meter !== undefined) this.#countUseful(this.#meter.measure(packet), now);
    this.timeline?.countReceived(now, bytes, delay);
    if (lastRx < 0) this.#set(FIRST_RX, now);
    else if (now - lastRx > this.context.settings.flowInterruptionsMinTime)
      this.#countInterruption(now - lastRx);
    this.#set(LAST_RX, now);
    this.#add(TIMES_FORWARDED, journey.timesForwarded);
    if (this.#receiptsEnd === this.#rowLength) this.#makeRoom();
    this.#set(this.#receiptsEnd++, delay);
    this.#set(this.#receiptsEnd++, bytes);
  }

  /** @param number The packet's place in order of sending. */
  countInBursts(number: number, isPresumed: boolean): void {
    if (!this.context.settings.details) return;
    this.bursts ??= new LossBursts();
    this.bursts.lose(number, isPresumed);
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
      : this.#addReceipts(new Distributions(context.settings));
    const ifSent = (field: number): Time | null => (this.txPackets > 0 ? (this.#whole(field) as Time) : null);
    const ifReceived = (time: number): Time | null => (received.packets > 0 ? (unboxed(time) as Time) : null);
    const losses = this.#lossesAt(undefined) ?? shared.nothing;
    const { packetsDropped, bytesDropped } = shared.dropCounts(losses);
    const interruptions = this.#interruptions?.snapshot() ?? {
      binWidth: context.settings.flowInterruptionsBinWidth,
      bins: shared.nothing,
    };
    const stats: { -readonly [Name in keyof FlowStats]: FlowStats[Name] } = {
      flowId: flow.id,
      classifier: flow.classifier.name,
      key: storable(description.key),
      from: description.from === undefined ? this.probeAt(this.origin).node.name : description.from,
      to: description.to ?? null,
      dscp: shared.dscp(description.dscp),
      timeFirstTxPacket: ifSent(FIRST_TX),
      timeFirstRxPacket: ifReceived(this.#get(FIRST_RX)),
      timeLastTxPacket: ifSent(LAST_TX),
      timeLastRxPacket: ifReceived(this.#get(LAST_RX)),
      delaySum: received.delaySum.value,
      jitterSum: received.jitterSum.value,
      lastDelay: ifReceived(received.lastDelay),
      maxDelay: ifReceived(received.maxDelay),
      minDelay: ifReceived(received.minDelay),
      txBytes: this.#whole(TX_BYTES),
      rxBytes: unboxed(received.bytes),
      txPackets: this.#whole(TX_PACKETS),
      rxPackets: received.packets,
      lostPackets: losses.reduce((sum, { packets }) => sum + packets, 0),
      inFlightPackets,
      duplicatePackets: this.duplicatePackets,
      timesForwarded: this.#whole(TIMES_FORWARDED),
      packetsDropped,
      bytesDropped,
      losses,
      delayHistogram: shared.histogram(received.delays.snapshot()),
      jitterHistogram: shared.histogram(received.jitters.snapshot()),
      packetSizeHistogram: shared.histogram(received.sizes.snapshot()),
      flowInterruptionsHistogram: shared.histogram(interruptions),
    };
    const tcp = flow.connection?.snapshot();
    // A finished connection's last ACK may still be on its way.
    const isQuiet = inFlightPackets === 0 || tcp?.outcome === "finished";
    if (context.settings.details) stats.details = this.#details(isQuiet, received, shared);
    if (tcp) stats.tcp = shared.tcp(tcp);
    if (this.timeline) stats.series = this.timeline.snapshot(context.simulator.now, received.delayQuantiles);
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

  #get(field: number): number {
    return this.#numbers[this.#row + field] as number;
  }

  #whole(field: number): number {
    return unboxed(this.#get(field));
  }

  #set(field: number, value: number): void {
    this.#numbers[this.#row + field] = value;
  }

  #add(field: number, amount: number): void {
    (this.#numbers[this.#row + field] as number) += amount;
  }

  #countUseful(bytes: number | undefined, now: number): void {
    if (bytes === undefined) this.#meter = undefined;
    else if (bytes > 0) {
      this.#add(USEFUL_BYTES, bytes);
      this.#set(LAST_USEFUL_AT, now);
    }
  }

  #makeRoom(): void {
    if (this.#rowLength > ROW) {
      this.#foldReceipts();
      return;
    }
    const { rows } = this.context;
    const short = this.#numbers.subarray(this.#row, this.#row + ROW);
    this.#rowLength = RECEIPTS + LONG_RECEIPTS;
    this.#row = rows.reserve(this.#rowLength);
    this.#numbers = rows.block;
    this.#numbers.set(short, this.#row);
  }

  #addReceipts(distributions: Distributions): Distributions {
    return distributions.addAll(this.#numbers, this.#row + RECEIPTS, this.#row + this.#receiptsEnd);
  }

  #foldReceipts(): Distributions {
    this.#distributions = this.#addReceipts(this.#distributions ?? new Distributions(this.context.settings));
    this.#receiptsEnd = RECEIPTS;
    return this.#distributions;
  }

  #details(isQuiet: boolean, received: Distributions, shared: SharedParts): FlowDetails {
    const usefulBytes = this.#whole(USEFUL_BYTES);
    const isComplete = this.#meter?.isComplete && usefulBytes > 0 && isQuiet;
    return {
      delay: percentilesOf(received.delayQuantiles),
      jitter: percentilesOf(received.jitterQuantiles),
      usefulBytes: this.#meter ? usefulBytes : null,
      completionTime: isComplete ? (unboxed(this.#get(LAST_USEFUL_AT) - this.#get(FIRST_TX)) as Time) : null,
      reorderedPackets: this.#whole(REORDERED),
      lossBursts: this.bursts?.snapshot() ?? shared.nothing,
    };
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
