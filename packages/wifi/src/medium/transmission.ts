import type { Simulator, Time } from "@packetloom/core";
import type { Frame } from "../frame.js";
import { NEGLIGIBLE_BIT_ERRORS } from "../reception/decoder.js";
import type { Radio } from "../reception/radio.js";

/** The radios that a frame reaches, with its power in milliwatts and its delay in nanoseconds at each. */
export class Audience {
  readonly radios: Radio[] = [];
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
  #isDetected = false;

  constructor(frame: Frame, sender: Radio, audience: Audience) {
    const { simulator } = sender.device;
    const { now } = simulator;
    this.frame = frame;
    this.sender = sender;
    this.clearSnr = sender.settings.errorRates.leastSnrFor(frame.rate, NEGLIGIBLE_BIT_ERRORS);
    this.#simulator = simulator;
    this.#audience = audience;
    this.#start = now;
    const { radios, powers, delays } = audience;
    for (let at = 0; at < radios.length; at++) {
      const radio = radios[at] as Radio;
      const power = powers[at] as number;
      const start = now + (delays[at] as number);
      radio.expect(start, start + frame.airtime, power, now);
      if (start > now + NEAR_DELAY && radio.isStirred) this.#detectFarOff(radio, start, power);
    }
    simulator.wakeAt(this, (now + DETECTION_TIME) as Time, simulator.reserveSequence());
  }

  wake(): void {
    const { radios, powers, delays } = this.#audience;
    if (this.#isDetected) {
      for (const radio of radios) radio.finishOverheard(this);
      return;
    }
    this.#isDetected = true;
    for (let at = 0; at < radios.length; at++) {
      const radio = radios[at] as Radio;
      const power = powers[at] as number;
      const delay = delays[at] as number;
      if (delay <= NEAR_DELAY && radio.isStirred) radio.detect(this, this.#start + delay, power, true);
    }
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
