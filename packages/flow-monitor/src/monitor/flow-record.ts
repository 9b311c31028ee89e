import type { Time } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import { DetailRecord } from "../details/detail-record.js";
import type { FlowDescription, FlowStats } from "../result/result.js";
import { FlowTimeline } from "../series/flow-timeline.js";
import type { SeriesClock } from "../series/interval-table.js";
import { binningSeconds } from "../statistics/binning-seconds.js";
import { ExactSum } from "../statistics/exact-sum.js";
import { Histogram } from "../statistics/histogram.js";
import type { Flow } from "./flow-classifier.js";
import type { FlowProbe } from "./flow-probe.js";
import type { MonitorSettings } from "./options.js";
import { countByCode, Station } from "./station.js";
import type { Journey } from "./tracker.js";

const CHECK_BINS_EVERY = 4096;

function addTime(histogram: Histogram, time: number): void {
  histogram.add(binningSeconds(time, histogram.binWidth));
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
  readonly flow: Flow;
  /** Where the flow was first seen. */
  readonly origin: Station;
  stations: Station[];
  readonly details: DetailRecord | undefined;
  readonly timeline: FlowTimeline | undefined;
  /** A packet with a lower uid was made before the flow was watched. */
  firstUid = -1;
  duplicatePackets = 0;
  /** The device by which a packet of the flow last left the simulation, and the probe that saw it first. */
  exitDevice: object | undefined;
  exitProbe: object | undefined;
  #txPackets = 0;
  #txBytes = 0;
  #rxPackets = 0;
  #rxBytes = 0;
  #timesForwarded = 0;
  #firstTx = 0;
  #lastTx = 0;
  #firstRx = 0;
  #lastRx = 0;
  #lastDelay = 0;
  #minDelay = Number.POSITIVE_INFINITY;
  #maxDelay = 0;
  readonly #delaySum = new ExactSum();
  readonly #jitterSum = new ExactSum();
  readonly #delays: Histogram;
  readonly #jitters: Histogram;
  readonly #sizes: Histogram;
  readonly #interruptions: Histogram;
  readonly #settings: MonitorSettings;

  constructor(flow: Flow, origin: FlowProbe, settings: MonitorSettings, clock: SeriesClock | undefined) {
    this.flow = flow;
    this.origin = new Station(origin, this);
    this.stations = [this.origin];
    this.#settings = settings;
    if (settings.details) this.details = new DetailRecord(flow.classifier.meterPayload(flow));
    if (clock) this.timeline = new FlowTimeline(clock, origin.node.simulator.now);
    this.#delays = new Histogram(settings.delayBinWidth);
    this.#jitters = new Histogram(settings.jitterBinWidth);
    this.#sizes = new Histogram(settings.packetSizeBinWidth);
    this.#interruptions = new Histogram(settings.flowInterruptionsBinWidth);
  }

  get txPackets(): number {
    return this.#txPackets;
  }

  /** From its first packet sent to its last one sent or received, in nanoseconds. */
  get span(): [start: number, end: number] {
    return [this.#firstTx, Math.max(this.#lastTx, this.#lastRx, this.#firstTx + 1)];
  }

  stationAt(probe: FlowProbe): Station {
    const known = this.stations.find((station) => station.probe === probe);
    if (known !== undefined) return known;
    const added = new Station(probe, this);
    this.stations = this.stations.concat(added);
    return added;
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
    this.details?.countReceived(packet, journey.number, now, delay);
    this.timeline?.countReceived(now, bytes, delay);
    if (this.#rxPackets++ === 0) {
      this.#firstRx = now;
    } else {
      const jitter = Math.abs(delay - this.#lastDelay);
      this.#jitterSum.add(jitter);
      this.details?.jitters.add(jitter);
      addTime(this.#jitters, jitter);
      const gap = now - this.#lastRx;
      if (gap > this.#settings.flowInterruptionsMinTime) addTime(this.#interruptions, gap);
    }
    this.#lastRx = now;
    this.#rxBytes += bytes;
    this.#timesForwarded += journey.timesForwarded;
    this.#lastDelay = delay;
    if (delay < this.#minDelay) this.#minDelay = delay;
    if (delay > this.#maxDelay) this.#maxDelay = delay;
    this.#delaySum.add(delay);
    addTime(this.#delays, delay);
    this.#sizes.add(bytes);
    if (this.#rxPackets % CHECK_BINS_EVERY === 0)
      for (const each of [this.#delays, this.#jitters, this.#interruptions]) each.limitBins();
  }

  snapshot(classifier: string, description: FlowDescription, inFlightPackets: number): FlowStats {
    const sent = (time: number): Time | null => (this.#txPackets > 0 ? (time as Time) : null);
    const received = (time: number): Time | null => (this.#rxPackets > 0 ? (time as Time) : null);
    const losses = this.stations
      .flatMap((station) => station.losses())
      .sort((a, b) => a.probe - b.probe || a.reasonCode - b.reasonCode);
    return {
      flowId: this.flow.id,
      classifier,
      key: storable(description.key),
      from: description.from === undefined ? this.origin.probe.node.name : description.from,
      to: description.to ?? null,
      dscp: description.dscp ?? [],
      timeFirstTxPacket: sent(this.#firstTx),
      timeFirstRxPacket: received(this.#firstRx),
      timeLastTxPacket: sent(this.#lastTx),
      timeLastRxPacket: received(this.#lastRx),
      delaySum: this.#delaySum.value,
      jitterSum: this.#jitterSum.value,
      lastDelay: received(this.#lastDelay),
      maxDelay: received(this.#maxDelay),
      minDelay: received(this.#minDelay),
      txBytes: this.#txBytes,
      rxBytes: this.#rxBytes,
      txPackets: this.#txPackets,
      rxPackets: this.#rxPackets,
      lostPackets: losses.reduce((sum, { packets }) => sum + packets, 0),
      inFlightPackets,
      duplicatePackets: this.duplicatePackets,
      timesForwarded: this.#timesForwarded,
      ...countByCode(losses),
      losses,
      delayHistogram: this.#delays.snapshot(),
      jitterHistogram: this.#jitters.snapshot(),
      packetSizeHistogram: this.#sizes.snapshot(),
      flowInterruptionsHistogram: this.#interruptions.snapshot(),
      ...(this.details && { details: this.details.snapshot(this.#firstTx, inFlightPackets) }),
      ...(this.flow.connection && { tcp: this.flow.connection.snapshot() }),
      ...(this.timeline && {
        series: this.timeline.snapshot(this.origin.probe.node.simulator.now, this.details?.delays),
      }),
    };
  }
}
