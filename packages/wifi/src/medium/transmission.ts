import type { Simulator, Time } from "@packetloom/core";
import type { Frame } from "../frame.js";
import { NEGLIGIBLE_BIT_ERRORS } from "../reception/decoder.js";
import type { Radio } from "../reception/radio.js";
import type { SignalPool } from "../reception/signal-pool.js";

/** The radios that a frame reaches, with its power in milliwatts and its delay in nanoseconds at each. */
export class Audience {
  readonly radios: Radio[] = [];
  /** Theirs in the pool of signals. */
  readonly places: number[] = [];
  readonly powers: number[] = [];
  readonly delays: number[] = [];
}

/** How long a radio takes to notice a signal, in nanoseconds (aCCATime). */
const DETECTION_TIME = 4000;
/** Radios that a signal reaches within this many nanoseconds, which is 300 m, share its two events. */
export const NEAR_DELAY = 1000;

/**
 * One frame on the air. However many radios hear it, it has two events: when they detect it, and when those that
 * only overhear it are done. The radios that it is meant for, and distant ones, have their own.
 */
export class Transmission {
  readonly frame: Frame;
  readonly sender: Radio;
  /** From this ratio of signal to noise on, it is sure to be decoded. */
  readonly clearSnr: number;
  readonly #simulator: Simulator;
  readonly #audience: Audience;
  readonly #start: number;
  /** The places in the audience of the near radios that do more than add the signal to their noise. */
  readonly #stirred: number[] = [];
  #isDetected = false;

  constructor(frame: Frame, sender: Radio, audience: Audience, pool: SignalPool) {
    const { simulator } = sender.device;
    const { now } = simulator;
    this.frame = frame;
    this.sender = sender;
    this.clearSnr = sender.settings.errorRates.leastSnrFor(frame.rate, NEGLIGIBLE_BIT_ERRORS);
    this.#simulator = simulator;
    this.#audience = audience;
    this.#start = now;
    const { radios, places, powers, delays } = audience;
    for (let at = 0; at < places.length; at++) {
      const power = powers[at] as number;
      const start = now + (delays[at] as number);
      if (!pool.add(places[at] as number, start, start + frame.airtime, power, now)) continue;
      if (start > now + NEAR_DELAY) this.#detectFarOff(radios[at] as Radio, start, power);
      else this.#stirred.push(at);
    }
    simulator.wakeAt(this, (now + DETECTION_TIME) as Time, simulator.reserveSequence());
  }

  wake(): void {
    const { radios, powers, delays } = this.#audience;
    if (this.#isDetected) {
      for (const at of this.#stirred) (radios[at] as Radio).finishOverheard(this);
      return;
    }
    this.#isDetected = true;
    for (const at of this.#stirred)
      (radios[at] as Radio).detect(this, this.#start + (delays[at] as number), powers[at] as number, true);
    if (this.frame.receiver.isGroup) return;
    this.#simulator.wakeAt(
      this,
      (this.#start + this.frame.airtime + NEAR_DELAY) as Time,
      this.#simulator.reserveSequence(),
    );
  }

  #detectFarOff(radio: Radio, start: number, power: number): void {
    const detection = { wake: (): void => radio.detect(this, start, power, false) };
    this.#simulator.wakeAt(detection, (start + DETECTION_TIME) as Time, this.#simulator.reserveSequence());
  }
}
