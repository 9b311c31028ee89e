import {
  checkInteger,
  type Simulator,
  type Time,
  type TimeLike,
  toTime,
  type Warning,
  WarningLog,
} from "@packetloom/core";
import { Node, QueuedNetDevice } from "@packetloom/network";
import { resultToXml, type XmlOptions } from "../format/xml.js";
import type { FlowMonitorResult, FlowStats, ProbeFlowStats, ProbeStats } from "../result/result.js";
import { LinkTimeline } from "../series/link-timeline.js";
import { SeriesClock } from "../series/series-clock.js";
import { warnOfCoarseHistograms } from "../warnings/coarse-histograms.js";
import { warnOfDeadRadioLinks } from "../warnings/dead-radio-links.js";
import { warnOfFailedConnections } from "../warnings/failed-connections.js";
import { warnOfHeldBackTcp } from "../warnings/held-back-tcp.js";
import { type Pass, whyNoFlows } from "../warnings/no-flows.js";
import { warnOfVanishedPackets } from "../warnings/vanished-packets.js";
import { Flow, type FlowClassifier } from "./flow-classifier.js";
import type { FlowProbe } from "./flow-probe.js";
import { FlowRecord, type RecordContext } from "./flow-record.js";
import { FlowRows } from "./flow-rows.js";
import { NetworkRecord } from "./network-record.js";
import {
  type FlowMonitorOptions,
  MONITOR_OPTIONS,
  type MonitorSettings,
  resolveMonitorOptions,
} from "./options.js";
import { SharedParts } from "./shared-parts.js";
import { NO_STATION, Stations } from "./stations.js";
import { SwitchSchedule } from "./switch-schedule.js";
import { type Journey, Tracker } from "./tracker.js";

/** What each part of a result takes in the heap, as measured. A flow's `series` has a fixed part, and one for each `interval`. */
const RESULT_BYTES = { flow: 700, station: 110, series: 1300, interval: 70 } as const;

/**
 * Gathers statistics for each flow from its probes. It schedules no events, so it changes nothing in the
 * simulation, and any number of monitors can watch one. `FlowMonitorHelper` makes one with IP probes.
 */
export class FlowMonitor {
  /** The simulation that it watches. */
  readonly simulator: Simulator;
  /** @internal */
  readonly tracker: Tracker;
  /** @internal */
  readonly network: NetworkRecord;
  /** @internal Why packets were not tracked. */
  readonly passed = new Set<Pass>();
  /** @internal By flow id, the node at which a packet of the flow turned up with a uid that nobody had sent. */
  readonly strangersAt = new Map<number, string>();
  /** @internal */
  hasMergedFlows = false;
  /** @internal */
  readonly settings: MonitorSettings;
  readonly #clock: SeriesClock | undefined;
  readonly #schedule = new SwitchSchedule();
  readonly #flows: Flow[] = [];
  readonly #classifiers: FlowClassifier[] = [];
  readonly #probes: FlowProbe[] = [];
  /** The probes' fixed indices, once one has come out of order. Until then each is above all before it. */
  #fixedIndices: Set<number> | undefined;
  #highestFixedIndex = -1;
  #unnumberedProbes = 0;
  #context: RecordContext;
  readonly #links = new Map<QueuedNetDevice, LinkTimeline>();

  constructor(simulator: Simulator, options: FlowMonitorOptions = {}) {
    if (simulator?.log === undefined)
      throw new TypeError("a flow monitor needs its Simulator first, as in new FlowMonitorHelper(simulator)");
    MONITOR_OPTIONS.check(options, simulator.log, new.target !== FlowMonitor);
    this.simulator = simulator;
    this.settings = resolveMonitorOptions(options);
    const { interval, mostIntervals } = this.settings;
    this.#clock = interval === undefined ? undefined : new SeriesClock(interval, mostIntervals);
    this.tracker = new Tracker(simulator, this.settings.maxPerHopDelay);
    this.#schedule.set(simulator.now, Math.max(simulator.now, this.settings.startTime), true);
    this.network = new NetworkRecord(simulator, this.#schedule);
    this.#context = {
      settings: this.settings,
      clock: this.#clock,
      probes: this.#probes,
      simulator,
      stations: new Stations(),
      rows: new FlowRows(),
    };
  }

  /** The interval of its time series, in nanoseconds; undefined if it records none. It grows if the series become too long. */
  get interval(): Time | undefined {
    return this.#clock && ((this.#clock.stride * this.#clock.interval) as Time);
  }

  /** Its probes, in order of creation. */
  get probes(): readonly FlowProbe[] {
    return this.#probes;
  }

  /** Its classifiers, in order of creation. */
  get classifiers(): readonly FlowClassifier[] {
    return this.#classifiers;
  }

  /** Tracks the packets that are sent from `delay` on. This replaces a start that is not yet past, such as `startTime`. */
  start(delay: TimeLike = 0): void {
    this.#schedule.set(this.simulator.now, this.simulator.now + toTime(delay), true);
  }

  /** Tracks no packet that is sent from `delay` on. Those already under way are followed to their fate. */
  stop(delay: TimeLike = 0): void {
    this.#schedule.set(this.simulator.now, this.simulator.now + toTime(delay), false);
  }

  /** Sets all statistics to zero. Packets that are under way count nowhere. Flows keep their ids. */
  reset(): void {
    const old = this.#context;
    this.#context = { ...old, stations: new Stations(), rows: new FlowRows() };
    for (const flow of this.#flows) {
      // Journeys go on counting into the old record, which nobody reads.
      flow.record &&= new FlowRecord(flow, old.stations.probeOf(flow.record.origin), this.#context);
      flow.connection?.reset();
    }
    for (const classifier of this.#classifiers) classifier.reset();
    this.network.reset();
  }

  /**
   * Presumes lost every packet that no probe has seen for `maxDelay`, until one sees it again.
   * Reading statistics does this with the default, `maxPerHopDelay`.
   */
  checkForLostPackets(maxDelay: TimeLike = this.settings.maxPerHopDelay): void {
    this.tracker.presumeLost(toTime(maxDelay));
  }

  /** The statistics so far of every flow that has had a tracked packet, by flow id. */
  getFlowStats(): FlowStats[] {
    this.checkForLostPackets();
    const inFlight = this.tracker.countInFlight();
    const shared = new SharedParts();
    const all: FlowStats[] = [];
    for (const flow of this.#flows) {
      const { record, classifier } = flow;
      if (record) all.push(record.snapshot(classifier.describe(flow), inFlight.get(record) ?? 0, shared));
    }
    return all;
  }

  /** The statistics so far of all flows and probes, as plain data. */
  getResult(): FlowMonitorResult {
    const { random, now, lag } = this.simulator;
    const probes = this.probeStats().sort((a, b) => a.index - b.index);
    // Bringing one link up to date may coarsen the series of all.
    for (const link of this.#links.values()) link.catchUp();
    const { interval } = this;
    const series = interval && {
      interval,
      links: Array.from(this.#links.values(), (link) => link.snapshot()),
    };
    const flows = this.getFlowStats();
    const network = this.network.snapshot(this.#watchedNodes());
    return {
      ...random,
      time: now,
      partial: false,
      warnings: this.#warningsFor(flows, network),
      ...(lag && { lag }),
      ...series,
      ...network,
      flows,
      probes,
    };
  }

  /** About how many bytes of heap {@link getResult} would take now. With long paths that is far more than the monitor itself holds there. */
  estimateResultBytes(): number {
    const { flow, station, series, interval } = RESULT_BYTES;
    const flows = this.#flows.length;
    const ofSeries = this.#clock ? flows * series + this.#clock.intervalsInAll * interval : 0;
    return flows * flow + this.#context.stations.length * station + ofSeries;
  }

  /** The statistics so far in ns-3's XML format. `@packetloom/flow-monitor/node` writes them to a file. */
  serializeToXmlString(options: XmlOptions = {}): string {
    return resultToXml(this.getResult(), options);
  }

  /** @internal Of every probe, or of the one at that position alone. */
  probeStats(only?: number): ProbeStats[] {
    this.checkForLostPackets();
    const shared = new SharedParts();
    const { stations } = this.#context;
    const seen: (ProbeFlowStats[] | undefined)[] = new Array(only === undefined ? this.#probes.length : 1);
    for (const { record } of this.#flows) {
      for (
        let station = record?.origin ?? NO_STATION;
        station !== NO_STATION;
        station = stations.siblingOf(station)
      ) {
        const position = stations.probeOf(station);
        if (position !== (only ?? position)) continue;
        const at = position - (only ?? 0);
        seen[at] ??= [];
        seen[at].push((record as FlowRecord).snapshotAt(station, shared));
      }
    }
    const probes = only === undefined ? this.#probes : this.#probes.slice(only, only + 1);
    return probes.map(({ index, node }, at) => ({
      index,
      node: node.name,
      flows: seen[at] ?? shared.nothing,
    }));
  }

  /** @internal */
  addClassifier(classifier: FlowClassifier): void {
    if (this.#classifiers.some(({ name }) => name === classifier.name)) {
      throw new Error(`this monitor already has a classifier named ${classifier.name}`);
    }
    this.#classifiers.push(classifier);
  }

  /** @internal Returns the fixed index or, for the nth probe without one, ~n. */
  addProbe(probe: FlowProbe, index: number | undefined): number {
    if (probe.node.simulator !== this.simulator)
      throw new Error(`node "${probe.node.name}" is in another simulation`);
    if (index !== undefined) this.#claimIndex(checkInteger("index", index));
    this.#probes.push(probe);
    this.#watchLinks(probe.node);
    return index ?? ~this.#unnumberedProbes++;
  }

  /** @internal */
  addFlow<Key>(key: Key, classifier: FlowClassifier<Key>): Flow<Key> {
    const flow = new Flow(this.#flows.length + 1, key, classifier);
    this.#flows.push(flow);
    return flow;
  }

  /** @internal */
  track(flow: Flow, probe: number, uid: number, bytes: number, isAtEdge: boolean): Journey | undefined {
    if (!this.#schedule.isOnAt(this.simulator.now)) {
      this.passed.add("monitor-off");
      flow.connection?.pass(flow.record?.txPackets ?? 0);
      return undefined;
    }
    flow.record ??= new FlowRecord(flow, probe, this.#context);
    return this.tracker.sent(flow.record, probe, uid, bytes, isAtEdge);
  }

  #claimIndex(index: number): void {
    if (index <= this.#highestFixedIndex)
      this.#fixedIndices ??= new Set(this.#probes.map(({ fixedIndex }) => fixedIndex));
    if (this.#fixedIndices?.has(index)) throw new Error(`this monitor already has probe ${index}`);
    this.#fixedIndices?.add(index);
    this.#highestFixedIndex = Math.max(this.#highestFixedIndex, index);
  }

  /** In order of their first probes. */
  #watchedNodes(): Node[] {
    const isListed = new Uint8Array(Node.all(this.simulator).length);
    return this.#probes
      .map(({ node }) => node)
      .filter(({ id }) => !isListed[id] && ++(isListed[id] as number));
  }

  #warningsFor(
    flows: readonly FlowStats[],
    network: Pick<FlowMonitorResult, "radios" | "routing">,
  ): Warning[] {
    const log = new WarningLog();
    let names: Set<string> | undefined;
    const isWatched = (name: string): boolean => {
      names ??= new Set(this.#probes.map(({ node }) => node.name));
      return names.has(name);
    };
    const { strangersAt, passed, simulator } = this;
    if (flows.length === 0) log.warn(...whyNoFlows(simulator, passed, isWatched));
    warnOfVanishedPackets(
      flows,
      { maxPerHopDelay: this.settings.maxPerHopDelay, isWatched, strangersAt },
      log,
    );
    if (this.hasMergedFlows)
      log.warn(
        "flows-merged",
        `real hosts made more than ${this.settings.maxOutsideFlows.toLocaleString("en")} flows, so the later ones are merged into rows that have no port; to keep them apart, raise the monitor's maxOutsideFlows`,
      );
    warnOfFailedConnections(flows, log);
    warnOfHeldBackTcp(
      flows,
      this.#flows.map(({ record }) => record).filter((record) => record !== undefined),
      log,
    );
    this.#clock?.warnIfCoarsened(log);
    warnOfCoarseHistograms(flows, this.settings, log);
    const earlier = simulator.log.warnings;
    if (!earlier.some(({ code }) => code === "radio-unheard" || code === "never-associated"))
      warnOfDeadRadioLinks(flows, network, log);
    return [...earlier, ...log.warnings.filter(({ code }) => !earlier.some((other) => other.code === code))];
  }

  #watchLinks({ devices }: Node): void {
    const clock = this.#clock;
    if (clock === undefined) return;
    for (const device of devices) {
      if (device instanceof QueuedNetDevice && device.rate && !this.#links.has(device))
        this.#links.set(device, new LinkTimeline(device, clock));
    }
  }
}
