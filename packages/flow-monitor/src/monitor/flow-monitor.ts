import { checkInteger, type Simulator, type Time, type TimeLike, toTime } from "@packetloom/core";
import { type Node, QueuedNetDevice } from "@packetloom/network";
import { resultToXml, type XmlOptions } from "../format/xml.js";
import type { FlowMonitorResult, FlowStats, ProbeFlowStats, ProbeStats } from "../result/result.js";
import { LinkTimeline } from "../series/link-timeline.js";
import { Flow, type FlowClassifier } from "./flow-classifier.js";
import type { FlowProbe } from "./flow-probe.js";
import { FlowRecord } from "./flow-record.js";
import { type FlowMonitorOptions, type MonitorSettings, resolveMonitorOptions } from "./options.js";
import { SwitchSchedule } from "./switch-schedule.js";
import { type Journey, Tracker } from "./tracker.js";

/**
 * Gathers statistics for each flow from its probes. It schedules no events, so it changes nothing in the
 * simulation, and any number of monitors can watch one. `FlowMonitorHelper` makes one with IP probes.
 */
export class FlowMonitor {
  /** The simulation that it watches. */
  readonly simulator: Simulator;
  /** @internal */
  readonly tracker: Tracker;
  readonly #settings: MonitorSettings;
  readonly #schedule = new SwitchSchedule();
  readonly #flows: Flow[] = [];
  readonly #classifiers: FlowClassifier[] = [];
  readonly #probes: FlowProbe[] = [];
  readonly #fixedIndices = new Set<number>();
  readonly #links = new Map<QueuedNetDevice, LinkTimeline>();

  constructor(simulator: Simulator, options: FlowMonitorOptions = {}) {
    this.simulator = simulator;
    this.#settings = resolveMonitorOptions(options);
    this.tracker = new Tracker(simulator, this.#settings.maxPerHopDelay);
    this.#schedule.set(simulator.now, this.#settings.startTime, true);
  }

  /** The interval of its time series, in nanoseconds; undefined if it records none. */
  get interval(): Time | undefined {
    return this.#settings.interval;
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
    for (const flow of this.#flows) {
      // Journeys go on counting into the old record, which nobody reads.
      flow.record &&= new FlowRecord(flow, flow.record.origin.probe, this.#settings);
    }
    for (const classifier of this.#classifiers) classifier.reset();
  }

  /**
   * Presumes lost every packet that no probe has seen for `maxDelay`, until one sees it again.
   * Reading statistics does this with the default, `maxPerHopDelay`.
   */
  checkForLostPackets(maxDelay: TimeLike = this.#settings.maxPerHopDelay): void {
    this.tracker.presumeLost(toTime(maxDelay));
  }

  /** The statistics so far of every flow that has had a tracked packet, by flow id. */
  getFlowStats(): FlowStats[] {
    this.checkForLostPackets();
    const inFlight = this.tracker.countInFlight();
    return this.#flows.flatMap((flow) => {
      const { record, classifier } = flow;
      return record?.snapshot(classifier.name, classifier.describe(flow), inFlight.get(record) ?? 0) ?? [];
    });
  }

  /** The statistics so far of all flows and probes, as plain data. */
  getResult(): FlowMonitorResult {
    const { random, now, lag } = this.simulator;
    const probes = this.probeStats(this.#probes).sort((a, b) => a.index - b.index);
    const { interval } = this;
    const series = interval && {
      interval,
      links: Array.from(this.#links.values(), (link) => link.snapshot()),
    };
    return {
      ...random,
      time: now,
      partial: false,
      ...(lag && { lag }),
      ...series,
      flows: this.getFlowStats(),
      probes,
    };
  }

  /** The statistics so far in ns-3's XML format. `@packetloom/flow-monitor/node` writes them to a file. */
  serializeToXmlString(options: XmlOptions = {}): string {
    return resultToXml(this.getResult(), options);
  }

  /** @internal */
  probeStats(probes: readonly FlowProbe[]): ProbeStats[] {
    this.checkForLostPackets();
    const seen = new Map<FlowProbe, ProbeFlowStats[]>(probes.map((probe) => [probe, []]));
    for (const { record } of this.#flows) {
      for (const station of record?.stations ?? []) seen.get(station.probe)?.push(station.snapshot());
    }
    return Array.from(seen, ([{ index, node }, flows]) => ({ index, node: node.name, flows }));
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
    if (index !== undefined) {
      if (this.#fixedIndices.has(checkInteger("index", index)))
        throw new Error(`this monitor already has probe ${index}`);
      this.#fixedIndices.add(index);
    }
    this.#probes.push(probe);
    this.#watchLinks(probe.node);
    return index ?? ~(this.#probes.length - this.#fixedIndices.size - 1);
  }

  /** @internal */
  addFlow<Key>(key: Key, classifier: FlowClassifier<Key>): Flow<Key> {
    const flow = new Flow(this.#flows.length + 1, key, classifier);
    this.#flows.push(flow);
    return flow;
  }

  /** @internal */
  track(flow: Flow, probe: FlowProbe, bytes: number, isAtEdge: boolean): Journey | undefined {
    if (!this.#schedule.isOnAt(this.simulator.now)) return undefined;
    flow.record ??= new FlowRecord(flow, probe, this.#settings);
    return this.tracker.sent(flow.record, probe, bytes, isAtEdge);
  }

  #watchLinks({ devices }: Node): void {
    const { interval } = this;
    if (interval === undefined) return;
    for (const device of devices) {
      if (device instanceof QueuedNetDevice && device.rate && !this.#links.has(device))
        this.#links.set(device, new LinkTimeline(device, interval));
    }
  }
}
