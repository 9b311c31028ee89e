import type { RandomStream, Simulator, Time } from "@packetloom/core";
import type { MacAddress, NetDevice } from "@packetloom/network";
import type { ChannelAccess } from "../access/channel-access.js";
import { extended, type Frame, type Mpdu } from "../frame.js";
import type { Transmission } from "../medium/transmission.js";
import { fromDecibels } from "../phy/decibels.js";
import type { Rate } from "../phy/rate.js";
import { slowestLike } from "../phy/standard.js";
import type { Settings } from "../settings.js";
import { SignalLog } from "./signal-log.js";

/** A preamble is detected this far above noise and interference. */
const DETECTION_SNR = fromDecibels(4);
/** Above this, in milliwatts, any energy makes the medium busy. */
const BUSY_POWER = fromDecibels(-62);
/** At this rate, one in a million of the longest frames is lost. */
export const NEGLIGIBLE_BIT_ERRORS = 1e-12;
/** When the bits of a frame's header begin, in nanoseconds. */
const HEADER_START = { spread: 144_000, ofdm: 16_000 } as const;

/** Hears what a radio has received. */
export interface RadioListener {
  /** @param sound Those of its MPDUs that were decoded. Of a frame for another radio, at least one is listed. */
  received(frame: Frame, sound: readonly Mpdu[], end: number): void;
  /** @param count How many frames or MPDUs could not be decoded. */
  failed(count: number): void;
}

/** A half-duplex receiver. It locks on to one frame at a time, and takes all other signals as interference. */
export class Radio {
  readonly device: NetDevice;
  readonly settings: Settings;
  /** A weaker signal, in milliwatts, only interferes. */
  readonly leastNoticed: number;
  /** Whether any other radio has decoded a frame of this one's. */
  hasBeenHeard = false;
  /** Of the frame that it received last, in milliwatts. */
  power = 0;
  /** Of that frame, as its preamble arrived. */
  snr = 0;
  readonly #simulator: Simulator;
  readonly #address: MacAddress;
  readonly #access: ChannelAccess;
  readonly #listener: RadioListener;
  readonly #openStream: () => RandomStream;
  readonly #signals = new SignalLog();
  #locked: Transmission | undefined;
  #lockedStart = 0;
  /** The end of the frame that it last sent or locked on to. A preamble that began earlier was missed. */
  #freeAt = 0;
  #energyEnd = 0;
  /** Whether the end of the locked frame has an event of its own. */
  #isWaking = false;

  constructor(
    device: NetDevice,
    settings: Settings,
    access: ChannelAccess,
    listener: RadioListener,
    openStream: () => RandomStream,
  ) {
    this.device = device;
    this.settings = settings;
    this.leastNoticed = Math.min(settings.sensitivity, BUSY_POWER / 100);
    this.#simulator = device.simulator;
    this.#address = device.address;
    this.#access = access;
    this.#listener = listener;
    this.#openStream = openStream;
  }

  /** When the frame that it is receiving ends; undefined if there is none. */
  get receptionEnd(): number | undefined {
    return this.#locked && this.#freeAt;
  }

  /** Gives up any frame that it is receiving. */
  beginSending(end: number): void {
    this.#locked = undefined;
    this.#freeAt = end;
    this.#access.noteOwnTransmission(Math.max(end, this.#energyEnd));
  }

  /** Notes a signal as it leaves its sender. */
  expect(start: number, end: number, power: number, now: number): void {
    this.#signals.add(start, end, power, this.#locked === undefined ? now : this.#lockedStart);
  }

  /**
   * Called once a signal's preamble has arrived.
   * @param isNear Whether the transmission will call {@link finishOverheard}.
   */
  detect(transmission: Transmission, start: number, power: number, isNear: boolean): void {
    const now = this.#simulator.now;
    const signals = this.#signals;
    const end = start + transmission.frame.airtime;
    const total = signals.hasOne ? power : signals.powerAt(now);
    if (total >= BUSY_POWER)
      this.#energyEnd = signals.hasOne ? end : signals.timeOfFallBelow(BUSY_POWER, now);
    const snr = power / (this.settings.noise + Math.max(0, total - power));
    const canLock = start >= this.#freeAt && power >= this.settings.sensitivity && this.#locked === undefined;
    if (!canLock || snr < DETECTION_SNR || !this.device.isLinkUp) {
      if (total >= BUSY_POWER) this.#access.noteBusy(this.#energyEnd);
      return;
    }
    this.#locked = transmission;
    this.#lockedStart = start;
    this.#freeAt = end;
    this.power = power;
    this.snr = snr;
    this.#access.noteReception(Math.max(end, this.#energyEnd));
    this.#isWaking = !isNear || this.#isFor(transmission.frame);
    if (this.#isWaking)
      this.#simulator.wakeAt(this, end as Time, this.#simulator.reserveSequence(), this.device.node.id);
  }

  wake(): void {
    if (this.#locked !== undefined && this.#simulator.now === this.#freeAt) this.#finish(this.#locked);
  }

  finishOverheard(transmission: Transmission): void {
    if (this.#locked === transmission && !this.#isWaking) this.#finish(transmission);
  }

  #isFor({ receiver }: Frame): boolean {
    return receiver.value === this.#address.value || receiver.isGroup;
  }

  #finish({ frame, sender, clearSnr }: Transmission): void {
    const end = this.#freeAt;
    const isClear =
      this.#signals.hasOne && this.snr >= clearSnr && this.settings.errorRates === sender.settings.errorRates;
    const sound = isClear ? frame.mpdus : this.#decode(frame, end);
    this.#locked = undefined;
    this.#access.noteEndOfReception(end, sound !== undefined);
    if (sound === undefined) {
      this.#listener.failed(frame.mpdus.length || 1);
      return;
    }
    if (sound.length < frame.mpdus.length) this.#listener.failed(frame.mpdus.length - sound.length);
    sender.hasBeenHeard = true;
    this.#listener.received(frame, sound, end);
  }

  /** Undefined if nothing of the frame survives. */
  #decode({ rate, mpdus, bytes }: Frame, end: number): readonly Mpdu[] | undefined {
    const dataStart = this.#lockedStart + rate.preamble;
    const headerStart =
      this.#lockedStart + (rate.format === "dsss" ? HEADER_START.spread : HEADER_START.ofdm);
    if (!this.#survives(slowestLike(rate, this.settings.standard), headerStart, dataStart)) return undefined;
    if (mpdus.length <= 1) return this.#survives(rate, dataStart, end) ? mpdus : undefined;
    const timeOfByte = (end - dataStart) / bytes;
    let offset = 0;
    const sound = mpdus.filter(({ size }) => {
      const from = offset;
      offset = extended(offset, size);
      return this.#survives(
        rate,
        dataStart + from * timeOfByte,
        Math.min(end, dataStart + offset * timeOfByte),
      );
    });
    return sound.length > 0 ? sound : undefined;
  }

  /** Whether every stretch between two changes of the interference is decoded. */
  #survives(rate: Rate, from: number, to: number): boolean {
    const { noise, errorRates } = this.settings;
    const clearSnr = errorRates.leastSnrFor(rate, NEGLIGIBLE_BIT_ERRORS);
    let logChance = 0;
    for (let time = from; time < to; ) {
      const next = this.#signals.nextChange(time, to);
      const snr = this.power / (noise + Math.max(0, this.#signals.powerAt(time) - this.power));
      if (snr < clearSnr)
        logChance += (((next - time) * rate.bitRate) / 1e9) * Math.log1p(-errorRates.bitErrorRate(rate, snr));
      time = next;
    }
    return logChance === 0 || this.#openStream().next() < Math.exp(logChance);
  }
}
