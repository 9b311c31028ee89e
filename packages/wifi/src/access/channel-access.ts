import { type RandomStream, type Simulator, type Time, Timer } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import { BYTES, type Frame } from "../frame.js";
import type { Settings } from "../settings.js";
import type { Contender } from "./contender.js";

/** How often a frame is tried: in all, and if it is longer than the RTS threshold. */
export const RETRY_LIMITS = { short: 7, long: 4 } as const;

/**
 * Carrier sense and backoff (IEEE 802.11-2020 §10.3 and §10.23.2). Nothing ticks: slots are counted when the medium
 * turns busy, and the one timer is left to wake early, so an overheard frame costs the scheduler nothing.
 */
export class ChannelAccess {
  /** From the highest priority down. */
  readonly contenders: Contender[] = [];
  readonly #simulator: Simulator;
  readonly #slot: number;
  readonly #sifs: number;
  readonly #hasQos: boolean;
  /** EIFS less DIFS. */
  readonly #errorGap: number;
  readonly #openStream: () => RandomStream;
  readonly #timer: Timer;
  #holder: Contender | undefined;
  /** False only if no contender has slots left. */
  #isCounting = false;
  #busyUntil = 0;
  #navUntil = 0;
  #errorUntil = 0;
  /** When its own last exchange ended; infinity during one. */
  #heldUntil = 0;
  /** An RTS reserves the medium until the first of these times, if a frame follows before the second. */
  #promisedUntil = 0;
  #promiseLapsesAt = 0;

  constructor(
    { simulator, id }: Node,
    { slot, hasQos, standard, slowestRate }: Settings,
    openStream: () => RandomStream,
  ) {
    this.#simulator = simulator;
    this.#slot = slot;
    this.#sifs = standard.sifs;
    this.#hasQos = hasQos;
    this.#errorGap = standard.sifs + slowestRate.airtime(BYTES.ack);
    this.#openStream = openStream;
    this.#timer = new Timer(simulator, () => this.#grant(), id);
  }

  /** Whether others have reserved the medium. */
  get isReserved(): boolean {
    return this.#navUntil > this.#simulator.now;
  }

  noteBusy(until: number): void {
    this.#countSlots();
    if (until > this.#busyUntil) this.#busyUntil = until;
  }

  noteReception(until: number): void {
    this.noteBusy(until);
    if (this.#simulator.now <= this.#promiseLapsesAt)
      this.#navUntil = Math.max(this.#navUntil, this.#promisedUntil);
  }

  noteOwnTransmission(until: number): void {
    this.#countSlots();
    const isSooner = until < this.#busyUntil;
    this.#busyUntil = until;
    if (isSooner) this.#arm();
  }

  /** After a frame that it could not decode, a radio leaves time for the ACK (EIFS). */
  noteEndOfReception(end: number, isSound: boolean): void {
    if (!isSound) {
      this.#errorUntil = end + this.#errorGap;
    } else if (this.#errorUntil > end) {
      this.#errorUntil = 0;
      this.#arm();
    }
  }

  /** Heeds the reservation in a frame for another radio. That of an RTS lapses if no frame follows it (§10.3.2.4). */
  noteOverheard({ kind, nav, rate }: Frame, end: number): void {
    if (kind === "rts") {
      this.#promisedUntil = end + nav;
      this.#promiseLapsesAt = end + 2 * (this.#sifs + this.#slot) + rate.airtime(BYTES.cts) + rate.preamble;
    }
    if (nav > 0)
      this.#navUntil = Math.max(this.#navUntil, kind === "rts" ? this.#promiseLapsesAt : end + nav);
  }

  /** Has `contender` begin when its turn comes. */
  request(contender: Contender): void {
    if (contender.isWaiting || contender === this.#holder) return;
    const { now } = this.#simulator;
    this.#countSlots();
    contender.isWaiting = true;
    if (contender.slots === 0) {
      if (now < Math.max(this.#busyUntil, this.#navUntil, this.#heldUntil)) this.#drawBackoff(contender);
      else this.#skipBackoff(contender, now);
    }
    this.#arm();
  }

  /** Ends the holder's turn. It backs off whether or not it `hasMore` to send. */
  release(hasMore: boolean): void {
    const contender = this.#holder as Contender;
    this.#holder = undefined;
    this.#heldUntil = this.#simulator.now;
    this.#drawBackoff(contender);
    contender.isWaiting = hasMore;
    this.#arm();
  }

  #skipBackoff(contender: Contender, now: number): void {
    const start = this.#startOf(contender);

    // The DCF listens for DIFS, and EDCA goes at the next slot boundary.
    if (!this.#hasQos) contender.countFrom = now + contender.aifs;
    else if (start < now) contender.countFrom = start + Math.ceil((now - start) / this.#slot) * this.#slot;
  }

  #drawBackoff(contender: Contender): void {
    contender.slots = Math.floor(this.#openStream().next() * (contender.window + 1));
    contender.countFrom = this.#simulator.now;
    this.#isCounting = true;
  }

  #startOf({ aifs, countFrom }: Contender): number {
    return Math.max(
      countFrom,
      Math.max(this.#busyUntil, this.#navUntil, this.#errorUntil, this.#heldUntil) + aifs,
    );
  }

  #endOf(contender: Contender): number {
    return this.#startOf(contender) + contender.slots * this.#slot;
  }

  #countSlots(): void {
    if (!this.#isCounting) return;
    const { now } = this.#simulator;
    this.#isCounting = false;
    for (const contender of this.contenders) {
      const start = this.#startOf(contender);
      if (contender.slots > 0 && start <= now) {
        // EDCA counts a slot as it begins, and the DCF as it ends.
        const passed = Math.min(
          contender.slots,
          Math.floor((now - start) / this.#slot) + (this.#hasQos ? 1 : 0),
        );
        contender.slots -= passed;
        contender.countFrom = start + passed * this.#slot;
      }
      if (contender.slots > 0) this.#isCounting = true;
    }
  }

  #arm(): void {
    let first = Number.POSITIVE_INFINITY;
    for (const contender of this.contenders)
      if (contender.isWaiting) first = Math.min(first, this.#endOf(contender));
    if (first < (this.#timer.expiresAt ?? Number.POSITIVE_INFINITY))
      this.#timer.start(Math.max(0, first - this.#simulator.now) as Time);
  }

  #grant(): void {
    const { now } = this.#simulator;
    let due = 0;
    for (let at = 0; at < this.contenders.length; at++) {
      const contender = this.contenders[at] as Contender;
      if (contender.isWaiting && this.#endOf(contender) <= now) due |= 1 << at;
    }
    if (due !== 0) this.#countSlots();
    for (let at = 0; due >> at !== 0; at++)
      if (due & (1 << at)) this.#offer(this.contenders[at] as Contender);
    this.#arm();
  }

  #offer(contender: Contender): void {
    if (this.#holder !== undefined) {
      // §10.23.2.4: a higher class of the same radio has won the slot.
      contender.widen(RETRY_LIMITS.short);
      this.#drawBackoff(contender);
      return;
    }
    const heldUntil = this.#heldUntil;
    contender.isWaiting = false;
    this.#holder = contender;
    this.#heldUntil = Number.POSITIVE_INFINITY;
    if (contender.begin()) return;
    this.#holder = undefined;
    this.#heldUntil = heldUntil;
  }
}
