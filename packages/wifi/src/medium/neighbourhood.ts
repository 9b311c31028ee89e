import type { Time } from "@packetloom/core";
import { distanceBetween, MobilityModel, type Vector } from "@packetloom/mobility";
import { fromDecibels } from "../phy/decibels.js";
import { type PropagationModel, SPEED_OF_LIGHT } from "../propagation/propagation-model.js";
import type { Radio } from "../reception/radio.js";
import { FAINTEST_SIGNAL } from "../settings.js";
import { Audience } from "./transmission.js";

/** How far beyond their reach radios are kept as candidates, as a share of that reach. */
const MARGIN = 0.1;
/** Cells whose numbers differ by this share a key, which costs only time. */
const CELLS_IN_A_ROW = 1 << 15;

class Member {
  readonly radio: Radio;
  readonly mobility: MobilityModel;
  readonly order: number;
  /** Where it was when the grid was made. */
  anchor: Vector | undefined;
  candidates: Member[] | undefined;
  /** Kept only while nothing moves or fades. */
  audience: Audience | undefined;

  constructor(radio: Radio, order: number) {
    const { node } = radio.device;
    const mobility = node.find(MobilityModel);
    if (mobility === undefined)
      throw new Error(
        `node "${node.name}" has a Wi-Fi device but no position; give it one with placeNodes, or a mobility model`,
      );
    this.radio = radio;
    this.mobility = mobility;
    this.order = order;
  }
}

/**
 * Finds who hears a radio without looking at the others. Radios are sorted into a grid whose cells are as wide as a
 * signal reaches, with a margin; it is made again only when a node could have crossed that margin.
 */
export class Neighbourhood {
  readonly #propagation: PropagationModel;
  readonly #members = new Map<Radio, Member>();
  readonly #newcomers: Radio[] = [];
  #cells = new Map<number, Member[]>();
  /** In metres. */
  #cellSize = 0;
  #validUntil = -1;
  #isSteady = false;

  constructor(propagation: PropagationModel) {
    this.#propagation = propagation;
  }

  add(radio: Radio): void {
    this.#newcomers.push(radio);
    this.#validUntil = -1;
  }

  /** Throws if a radio's node has no position. */
  admitNewcomers(): void {
    for (const radio of this.#newcomers) {
      if (this.#members.has(radio)) continue;
      const member = new Member(radio, this.#members.size);
      member.mobility.jumped.connect(() => {
        this.#validUntil = -1;
      });
      this.#members.set(radio, member);
    }
    this.#newcomers.length = 0;
  }

  audienceOf(sender: Radio, now: Time): Audience {
    if (now > this.#validUntil) this.#makeGrid(now);
    const member = this.#members.get(sender) as Member;
    if (member.audience !== undefined) return member.audience;
    member.candidates ??= this.#candidatesOf(member);
    const { mobility, candidates } = member;
    const here = mobility.positionAt(now);
    const audience = new Audience();
    for (const other of candidates) {
      const distance = distanceBetween(here, other.mobility.positionAt(now));
      const power = sender.settings.txPower - this.#propagation.loss(distance, mobility, other.mobility);
      if (power < FAINTEST_SIGNAL) continue;
      if (!(power < Number.POSITIVE_INFINITY))
        throw new RangeError(
          `${this.#propagation.constructor.name}.loss must give a number of dB, at ${distance} m too`,
        );
      audience.radios.push(other.radio);
      audience.places.push(other.radio.place);
      audience.powers.push(fromDecibels(power));
      audience.delays.push(Math.round((distance * 1e9) / SPEED_OF_LIGHT));
    }
    if (this.#isSteady) [member.audience, member.candidates] = [audience, undefined];
    return audience;
  }

  #makeGrid(now: Time): void {
    this.admitNewcomers();
    let [speed, power] = [0, FAINTEST_SIGNAL];
    for (const { mobility, radio } of this.#members.values()) {
      speed = Math.max(speed, mobility.maxSpeed);
      power = Math.max(power, radio.settings.txPower);
    }
    const reach = Math.max(1, this.#propagation.reach(power - FAINTEST_SIGNAL));
    const isLasting = speed === 0 || reach === Number.POSITIVE_INFINITY;
    this.#isSteady = speed === 0 && this.#propagation.isSteady;
    this.#cellSize = isLasting ? reach : reach * (1 + MARGIN);
    // Two nodes can close in on each other at twice the speed.
    this.#validUntil = isLasting ? Number.POSITIVE_INFINITY : now + (1e9 * reach * MARGIN) / (2 * speed);
    this.#cells = new Map();
    for (const member of this.#members.values()) {
      member.anchor = member.mobility.positionAt(now);
      member.candidates = member.audience = undefined;
      const key = this.#keyOf(member.anchor, 0, 0);
      if (this.#cells.get(key)?.push(member) === undefined) this.#cells.set(key, [member]);
    }
  }

  #keyOf({ x, y }: Vector, right: number, up: number): number {
    const column = (Math.floor(x / this.#cellSize) + right) & (CELLS_IN_A_ROW - 1);
    const row = (Math.floor(y / this.#cellSize) + up) & (CELLS_IN_A_ROW - 1);
    return row * CELLS_IN_A_ROW + column;
  }

  #candidatesOf(member: Member): Member[] {
    const anchor = member.anchor as Vector;
    const found: Member[] = [];
    for (let right = -1; right <= 1; right++)
      for (let up = -1; up <= 1; up++)
        for (const other of this.#cells.get(this.#keyOf(anchor, right, up)) ?? [])
          if (other !== member && distanceBetween(anchor, other.anchor as Vector) <= this.#cellSize)
            found.push(other);
    // So that the order of simultaneous events does not depend on where the cells' borders lie.
    return found.sort((a, b) => a.order - b.order);
  }
}
