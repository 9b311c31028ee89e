import type { Simulator } from "@packetloom/core";
import type { LossReason } from "../result/result.js";
import type { Flow } from "./flow-classifier.js";
import type { FlowProbe } from "./flow-probe.js";
import type { FlowRecord } from "./flow-record.js";
import type { LossCount, Station } from "./station.js";

const NOT_IN_FLIGHT = -1;
const FEWEST_WORTH_SWEEPING = 65536;

/** One packet's way and fate. Its copies and fragments share this, so that it has one fate. */
export class Journey {
  readonly flow: Flow;
  readonly record: FlowRecord;
  readonly bytes: number;
  readonly sentAt: number = 0;
  lastSeenAt = 0;
  lastStation: Station;
  timesForwarded = 0;
  isReceived = false;
  /** Where it is counted, while it is lost. */
  loss: LossCount | undefined;
  /** Its place in the tracker's list, while it is in flight. */
  position = NOT_IN_FLIGHT;

  constructor(flow: Flow, record: FlowRecord, station: Station, bytes: number, now: number) {
    this.flow = flow;
    this.record = record;
    this.bytes = bytes;
    this.sentAt = now;
    this.lastSeenAt = now;
    this.lastStation = station;
  }
}

/** Moves packets between the three fates: in flight, lost and received. Only the last is final. */
export class Tracker {
  readonly #simulator: Simulator;
  readonly #maxPerHopDelay: number;
  readonly #inFlight: Journey[] = [];
  #sweepAt = FEWEST_WORTH_SWEEPING;

  constructor(simulator: Simulator, maxPerHopDelay: number) {
    this.#simulator = simulator;
    this.#maxPerHopDelay = maxPerHopDelay;
  }

  sent(flow: Flow, record: FlowRecord, probe: FlowProbe, bytes: number, isAtEdge: boolean): Journey {
    const { now } = this.#simulator;
    const station = record.stationAt(probe, record.origin);
    const journey = new Journey(flow, record, station, bytes, now);
    record.countSent(now, bytes);
    if (!isAtEdge) station.count(bytes, 0);
    // Packets that vanish unreported would otherwise pile up, since no timer looks for them.
    if (this.#inFlight.length >= this.#sweepAt) this.presumeLost(this.#maxPerHopDelay);
    this.#takeOff(journey);
    return journey;
  }

  forwarded(journey: Journey, probe: FlowProbe, bytes: number): void {
    const { now } = this.#simulator;
    const station = journey.record.stationAt(probe, journey.lastStation);
    station.count(bytes, now - journey.sentAt);
    journey.lastStation = station;
    journey.lastSeenAt = now;
    journey.timesForwarded++;
    if (journey.loss?.reason === "presumed-lost") {
      this.#clearFate(journey);
      this.#takeOff(journey);
    }
  }

  /** With no `probe`, the packet has left the simulation. */
  received(journey: Journey, probe: FlowProbe | undefined, bytes: number): void {
    const { now } = this.#simulator;
    const delay = now - journey.sentAt;
    this.#clearFate(journey);
    journey.isReceived = true;
    if (probe) journey.record.stationAt(probe, journey.lastStation).count(bytes, delay);
    journey.record.countReceived(now, delay, bytes, journey.timesForwarded);
  }

  dropped(journey: Journey, probe: FlowProbe, reason: LossReason): void {
    if (journey.loss !== undefined && journey.loss.reason !== "presumed-lost") return;
    this.#lose(journey, journey.record.stationAt(probe, journey.lastStation), reason);
  }

  presumeLost(maxDelay: number): void {
    const latest = this.#simulator.now - maxDelay;
    for (const journey of this.#inFlight.filter(({ lastSeenAt }) => lastSeenAt <= latest)) {
      this.#lose(journey, journey.lastStation, "presumed-lost");
    }
    this.#sweepAt = Math.max(FEWEST_WORTH_SWEEPING, 2 * this.#inFlight.length);
  }

  /** Counted from the list itself, not by subtraction, so that the three fates check one another. */
  countInFlight(): Map<FlowRecord, number> {
    const counts = new Map<FlowRecord, number>();
    for (const { record } of this.#inFlight) counts.set(record, (counts.get(record) ?? 0) + 1);
    return counts;
  }

  #lose(journey: Journey, station: Station, reason: LossReason): void {
    this.#clearFate(journey);
    journey.loss = station.lossCountFor(reason);
    journey.loss.packets++;
    journey.loss.bytes += journey.bytes;
  }

  #takeOff(journey: Journey): void {
    journey.position = this.#inFlight.push(journey) - 1;
  }

  #clearFate(journey: Journey): void {
    if (journey.loss !== undefined) {
      journey.loss.packets--;
      journey.loss.bytes -= journey.bytes;
      journey.loss = undefined;
      return;
    }
    const last = this.#inFlight.pop() as Journey;
    if (last !== journey) {
      this.#inFlight[journey.position] = last;
      last.position = journey.position;
    }
    journey.position = NOT_IN_FLIGHT;
  }
}
