import type { Simulator } from "@packetloom/core";
import type { Packet } from "@packetloom/network";
import type { LossReason } from "../result/result.js";

import type { FlowProbe } from "./flow-probe.js";
import type { FlowRecord } from "./flow-record.js";
import type { LossCount, Station } from "./station.js";
import { UidIndex } from "./uid-index.js";

const FEWEST_WORTH_SWEEPING = 65536;

/** One packet's way and fate. Its copies and fragments share this, so that it has one fate. Each field costs speed. */
export class Journey {
  readonly bytes: number;
  readonly sentAt: number = 0;
  /** Its place among its flow's packets, in order of sending. */
  readonly number: number;
  /** How long after that it was last seen. Unlike a time of day, this is mostly an integer small enough to need no box. */
  age: number | undefined;
  lastStation: Station;
  timesForwarded = 0;
  /** Its packet's, by which it is found if a device rebuilds the packet; negative for a packet to a group. */
  readonly uid: number;
  /** Its place in the tracker's list while it is in flight; where it is counted while it is lost; undefined once it is received. */
  fate: number | LossCount | undefined;

  constructor(station: Station, uid: number, bytes: number, now: number) {
    this.uid = uid;
    this.bytes = bytes;
    this.sentAt = now;
    this.lastStation = station;
    this.number = station.record.countSent(now, bytes);
  }

  get record(): FlowRecord {
    return this.lastStation.record;
  }
}

/** Moves packets between the three fates: in flight, lost and received. Only the last is final. */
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

  sent(record: FlowRecord, probe: FlowProbe, uid: number, bytes: number, isAtEdge: boolean): Journey {
    const { now } = this.#simulator;
    const station = record.origin.onTo(probe);
    const journey = new Journey(station, uid, bytes, now);
    this.#byUid?.add(journey);
    if (uid > this.#highestUid) this.#highestUid = uid;
    if (journey.number === 0) record.firstUid = uid;
    if (!isAtEdge) station.count(bytes, 0);
    // Packets that vanish unreported would otherwise pile up, since no timer looks for them.
    if (this.#inFlight.length >= this.#sweepAt) this.presumeLost(this.#maxPerHopDelay);
    this.#takeOff(journey);
    return journey;
  }

  forwarded(journey: Journey, probe: FlowProbe, bytes: number): void {
    const { now } = this.#simulator;
    const station = journey.lastStation.onTo(probe);
    const age = now - journey.sentAt;
    station.count(bytes, age);
    journey.lastStation = station;
    journey.age = age < 2 ** 30 ? age | 0 : age;
    journey.timesForwarded++;
    if (typeof journey.fate === "object" && journey.fate.reason === "presumed-lost") {
      this.#clearFate(journey);
      this.#takeOff(journey);
    }
  }

  /** With no `probe`, the packet has left the simulation. */
  received(journey: Journey, packet: Packet, probe: FlowProbe | undefined, bytes: number): void {
    const { now } = this.#simulator;
    const delay = now - journey.sentAt;
    this.#byUid?.delete(journey);
    this.#clearFate(journey);

    if (probe) journey.lastStation.onTo(probe).count(bytes, delay);
    journey.record.countReceived(journey, packet, now, bytes);
  }

  dropped(journey: Journey, probe: FlowProbe, reason: LossReason): void {
    if (typeof journey.fate === "object" && journey.fate.reason !== "presumed-lost") return;
    this.#byUid?.delete(journey);
    this.#lose(journey, journey.lastStation.onTo(probe), reason);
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
    const loss = station.lossCountFor(reason);
    loss.packets++;
    loss.bytes += journey.bytes;
    journey.fate = loss;
    const { record } = station;
    record.timeline?.countLost(journey.sentAt, 1);
    record.details?.countLost(journey.number, reason === "presumed-lost");
    if (record.details?.bursts?.needsFolding) record.details.bursts.fold(this.#firstInFlight(record));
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
      journey.record.details?.bursts?.find(journey.number);
      return;
    }
    const last = this.#inFlight.pop() as Journey;
    if (last === journey) return;
    this.#inFlight[fate as number] = last;
    last.fate = fate;
  }
}
