import type { Simulator } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import type { LossReason } from "../result/result.js";

import { unboxed } from "../statistics/unboxed.js";
import type { FlowRecord, LossCount } from "./flow-record.js";
import { NO_STATION, type Station, type Stations } from "./stations.js";
import { UidIndex } from "./uid-index.js";

const FEWEST_WORTH_SWEEPING = 65536;
const SMALL = 2 ** 30;

/** One packet's way and fate. Its copies and fragments share this, so that it has one fate. Each field costs speed. */
export class Journey {
  readonly bytes: number;
  /** Its place in the tracker's list while it is in flight; where it is counted while it is lost; undefined once it is received. */
  fate: number | LossCount | undefined;
  // When it was sent, in two parts that need no box.
  readonly #sentHigh: number;
  readonly #sentLow: number;
  /** How long after that it was last seen. Unlike a time of day, this is mostly an integer small enough to need no box. */
  age: number | undefined;
  /** Its record's, so that a hop need not read that. */
  readonly stations: Stations;
  lastStation: Station;
  /** Where its flow's packets went from there. It is read with that station's counts, so that a hop reads one row. */
  #expected: Station;
  timesForwarded = 0;
  readonly record: FlowRecord;
  /** Its place among its flow's packets, in order of sending. */
  readonly number: number;
  /** Its packet's, by which it is found if a device rebuilds the packet; negative for a packet to a group. */
  readonly uid: number;

  constructor(record: FlowRecord, uid: number, bytes: number, now: number) {
    this.uid = uid;
    this.bytes = bytes;
    this.#sentHigh = (now / SMALL) | 0;
    this.#sentLow = (now - this.#sentHigh * SMALL) | 0;
    this.record = record;
    this.stations = record.context.stations;
    this.lastStation = this.#expected = record.origin;
    this.number = record.countSent(now, bytes);
  }

  get sentAt(): number {
    return this.#sentHigh * SMALL + this.#sentLow;
  }

  /** Its flow's station at the monitor's probe in that position. */
  stationAt(probe: number): Station {
    const { stations } = this;
    const isExpected = this.#expected !== NO_STATION && stations.probeOf(this.#expected) === probe;
    return isExpected ? this.#expected : stations.reach(this.lastStation, probe, this.record.origin);
  }

  /** Notes that it has come to the probe in that position, and returns the station there. */
  moveTo(probe: number): Station {
    this.lastStation = this.stationAt(probe);
    this.#expected = this.stations.nextOf(this.lastStation);
    return this.lastStation;
  }
}

/** Moves packets between the three fates: in flight, lost and received. Only the last is final. Probes go by their positions in the monitor. */
export class Tracker {
  readonly #simulator: Simulator;
  readonly #maxPerHopDelay: number;
  readonly #inFlight: Journey[] = [];
  /** Made when a packet first turns up without its tag, so that other runs do not pay for it. */
  #byUid: UidIndex<Journey> | undefined;
  #sweepAt = FEWEST_WORTH_SWEEPING;
  #highestUid = -1;

  constructor(simulator: Simulator, maxPerHopDelay: number) {
    this.#simulator = simulator;
    this.#maxPerHopDelay = maxPerHopDelay;
  }

  sent(record: FlowRecord, probe: number, uid: number, bytes: number, isAtEdge: boolean): Journey {
    const journey = new Journey(record, uid, bytes, this.#simulator.now);
    journey.moveTo(probe);
    this.#byUid?.add(journey);
    if (uid > this.#highestUid) this.#highestUid = uid;
    if (journey.number === 0) record.firstUid = uid;
    if (!isAtEdge) journey.stations.count(journey.lastStation, bytes, 0);
    // Packets that vanish unreported would otherwise pile up, since no timer looks for them.
    if (this.#inFlight.length >= this.#sweepAt) this.presumeLost(this.#maxPerHopDelay);
    this.#takeOff(journey);
    return journey;
  }

  forwarded(journey: Journey, probe: number, bytes: number): void {
    const age = this.#simulator.now - journey.sentAt;
    journey.stations.count(journey.moveTo(probe), bytes, age);
    journey.age = unboxed(age);
    journey.timesForwarded++;
    if (typeof journey.fate === "object" && journey.fate.reason === "presumed-lost") {
      this.#clearFate(journey);
      this.#takeOff(journey);
    }
  }

  /** With no `probe`, the packet has left the simulation. */
  received(journey: Journey, packet: Packet, probe: number | undefined, bytes: number): void {
    const { now } = this.#simulator;
    const delay = now - journey.sentAt;
    this.#byUid?.delete(journey);
    this.#clearFate(journey);
    if (probe !== undefined) journey.stations.count(journey.stationAt(probe), bytes, delay);
    journey.record.countReceived(journey, packet, now, bytes);
  }

  dropped(journey: Journey, probe: number, reason: LossReason): void {
    if (typeof journey.fate === "object" && journey.fate.reason !== "presumed-lost") return;
    this.#byUid?.delete(journey);
    this.#lose(journey, journey.stationAt(probe), reason);
  }

  /**
   * The journey that a packet without its `tag` is on.
   * @param isSuspect Whether there is a sign that it was tracked, and so reason to start the index.
   */
  findByUid(uid: number, tag: object, isSuspect: boolean): Journey | undefined {
    if (isSuspect) this.#byUid ??= new UidIndex(tag, this.#inFlight);
    return this.#byUid?.get(uid);
  }

  /** Whether a packet with this uid is in flight. It takes a search, unless the index is there. */
  mayHave(uid: number): boolean {
    if (uid > this.#highestUid) return false;
    return this.#byUid !== undefined || this.#inFlight.some((journey) => journey.uid === uid);
  }

  presumeLost(maxDelay: number): void {
    const latest = this.#simulator.now - maxDelay;
    for (const journey of this.#inFlight.filter(({ sentAt, age = 0 }) => sentAt + age <= latest)) {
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
    const { record } = journey;
    const loss = record.lossCountFor(station, reason);
    loss.packets++;
    loss.bytes += journey.bytes;
    journey.fate = loss;
    record.timeline?.countLost(journey.sentAt, 1);
    record.countInBursts(journey.number, reason === "presumed-lost");
    if (record.bursts?.needsFolding) record.bursts.fold(this.#firstInFlight(record));
  }

  #firstInFlight(record: FlowRecord): number {
    return this.#inFlight.reduce(
      (first, each) => (each.record === record ? Math.min(first, each.number) : first),
      Number.POSITIVE_INFINITY,
    );
  }

  #takeOff(journey: Journey): void {
    journey.fate = this.#inFlight.push(journey) - 1;
  }

  #clearFate(journey: Journey): void {
    const { fate } = journey;
    journey.fate = undefined;
    if (typeof fate === "object") {
      fate.packets--;
      fate.bytes -= journey.bytes;
      journey.record.timeline?.countLost(journey.sentAt, -1);
      journey.record.bursts?.undoLoss(journey.number);
      return;
    }
    const last = this.#inFlight.pop() as Journey;
    if (last === journey) return;
    this.#inFlight[fate as number] = last;
    last.fate = fate;
  }
}
