import type { RandomStream, Simulator, Time } from "@packetloom/core";
import type { ChannelAccess } from "../access/channel-access.js";
import { extended, type Frame, type Mpdu } from "../frame.js";
import type { Transmission } from "../medium/transmission.js";
import { fromDecibels } from "../phy/decibels.js";
import { slowestLike } from "../phy/standard.js";
import type { Settings } from "../settings.js";
import type { WifiNetDevice } from "../wifi-net-device.js";
import { Decoder } from "./decoder.js";
import { SignalLog } from "./signal-log.js";
import { SignalPool } from "./signal-pool.js";

/** A preamble is detected this far above noise and interference. */
const DETECTION_SNR = fromDecibels(4);
/** When the bits of a frame's header begin, in nanoseconds. */
const HEADER_START = { spread: 144_000, ofdm: 16_000 } as const;

/** Hears what a radio has received. */
export interface RadioListener {
  /** One MPDU has been decoded, or with undefined a control frame. Returns whether it is accepted. */
  receivedPart(frame: Frame, mpdu: Mpdu | undefined, isForThisRadio: boolean): boolean;
  /** A frame for this radio has ended, of which some part was accepted. */
  received(frame: Frame): void;
  /** One MPDU or control frame could not be decoded. */
  failed(): void;
}

/** A half-duplex receiver. It locks on to one frame at a time, and takes all other signals as interference. */
export class Radio {
  readonly device: WifiNetDevice;
  readonly settings: Settings;

  /** Whether any other radio has decoded a frame of this one's. */
  hasBeenHeard = false;
  /** Of the frame that it locked on to last: its start in nanoseconds, its power in milliwatts, and its ratio as it began. */
  start = 0;
  power = 0;
  snr = 0;
  readonly #simulator: Simulator;
  readonly #address: number;
  readonly #access: ChannelAccess;
  readonly #listener: RadioListener;
  readonly #signals: SignalLog;
  readonly #decoder: Decoder;

  #locked: Transmission | undefined;
  #isForThisRadio = false;
  /** The end of the frame that it last sent or locked on to. A preamble that began earlier was missed. */
  #freeAt = 0;
  #energyEnd = 0;
  /** When the part that it is receiving ends, if that has an event of its own; else -1. */
  #dueAt = -1;
  /** How many MPDUs of the frame have passed, and how many bytes they took. */
  #parts = 0;
  #bytes = 0;
  #isHeaderSound = false;
  #hasAccepted = false;

  constructor(
    device: WifiNetDevice,
    settings: Settings,
    access: ChannelAccess,
    listener: RadioListener,
    openStream: () => RandomStream,
  ) {
    this.device = device;
    this.settings = settings;
    this.#signals = new SignalLog(
      device.simulator.shared(SignalPool),
      Math.min(settings.sensitivity, settings.busyThreshold),
    );
    this.#simulator = device.simulator;
    this.#address = device.address.value;
    this.#access = access;
    this.#listener = listener;
    this.#decoder = new Decoder(settings, this.#signals, openStream);
  }

  /** When the frame that it is receiving ends; undefined if there is none. */
  get receptionEnd(): number | undefined {
    return this.#locked && this.#freeAt;
  }

  /** Gives up any frame that it is receiving. */
  beginSending(end: number): void {
    this.#unlock();
    this.#freeAt = end;
    this.#access.noteOwnTransmission(Math.max(end, this.#energyEnd));
  }

  /** Where its signals are in the simulation's pool. */
  get place(): number {
    return this.#signals.place;
  }

  /**
   * Called once a signal's preamble has arrived.
   * @param isNear Whether the transmission will call {@link finishOverheard}.
   */
  detect(transmission: Transmission, start: number, power: number, isNear: boolean): void {
    const { noise, sensitivity, busyThreshold } = this.settings;
    const { frame } = transmission;
    const now = this.#simulator.now;
    const signals = this.#signals;
    const end = start + frame.airtime;
    const total = signals.hasOne ? power : signals.powerAt(now);
    if (total >= busyThreshold)
      this.#energyEnd = signals.hasOne ? end : signals.timeOfFallBelow(busyThreshold, now);
    const snr = power / (noise + Math.max(0, total - power));
    const canLock = start >= this.#freeAt && power >= sensitivity && this.#locked === undefined;
    if (!canLock || snr < DETECTION_SNR || !this.device.isLinkUp) {
      if (total >= busyThreshold) this.#access.noteBusy(this.#energyEnd);
      return;
    }
    this.#locked = transmission;
    this.#isForThisRadio = frame.receiver.value === this.#address || frame.receiver.isGroup;
    this.start = start;
    signals.keepFrom(start);
    this.#freeAt = end;
    this.power = power;
    this.snr = snr;
    this.#parts = this.#bytes = 0;
    this.#hasAccepted = false;
    this.#access.noteReception(Math.max(end, this.#energyEnd));
    this.#dueAt = -1;
    if (this.#isForThisRadio || !isNear) this.#wakeAt(this.#isForThisRadio ? this.#endOfPart(frame) : end);
  }

  /** The radio that an A-MPDU is meant for passes each MPDU on as soon as that has ended. */
  wake(): void {
    const transmission = this.#locked;
    if (transmission === undefined || this.#simulator.now !== this.#dueAt) return;
    if (this.#dueAt === this.#freeAt) {
      this.#finish(transmission);
      return;
    }
    this.#takePart(transmission);
    this.#wakeAt(this.#endOfPart(transmission.frame));
  }

  finishOverheard(transmission: Transmission): void {
    if (this.#locked === transmission && this.#dueAt < 0) this.#finish(transmission);
  }

  #unlock(): void {
    this.#locked = undefined;
    this.#signals.keepFrom(Number.POSITIVE_INFINITY);
  }

  #wakeAt(time: number): void {
    this.#dueAt = time;
    this.#simulator.wakeAt(this, time as Time, this.#simulator.reserveSequence(), this.device.node.id);
  }

  /** When the frame's first `bytes` have passed. */
  #timeAfter(bytes: number, frame: Frame): number {
    const dataStart = this.start + frame.rate.preamble;
    return dataStart + Math.floor(((this.#freeAt - dataStart) * bytes) / frame.bytes);
  }

  #endOfPart(frame: Frame): number {
    if (this.#parts + 1 >= frame.mpdus.length) return this.#freeAt;
    return this.#timeAfter(extended(this.#bytes, (frame.mpdus[this.#parts] as Mpdu).size), frame);
  }

  #takePart({ frame, sender, clearSnr }: Transmission): void {
    const mpdu = this.#parts < frame.mpdus.length ? frame.mpdus[this.#parts] : undefined;
    const isClear =
      this.#signals.hasOne && this.snr >= clearSnr && this.settings.errorRates === sender.settings.errorRates;
    if (isClear) this.#isHeaderSound = true;
    const isSound = isClear || this.#decodePart(frame);
    this.#parts++;
    if (mpdu !== undefined) this.#bytes = extended(this.#bytes, mpdu.size);
    if (isSound) sender.hasBeenHeard = true;
    const isOfInterest = this.#isForThisRadio || this.device.isWatched;
    if (isSound && (!isOfInterest || this.#listener.receivedPart(frame, mpdu, this.#isForThisRadio)))
      this.#hasAccepted = true;
    else this.#listener.failed();
  }

  #decodePart(frame: Frame): boolean {
    const { rate } = frame;
    const from = this.#timeAfter(this.#bytes, frame);
    if (this.#parts === 0) {
      const headerStart = this.start + (rate.format === "dsss" ? HEADER_START.spread : HEADER_START.ofdm);
      this.#isHeaderSound = this.#decoder.survives(
        slowestLike(rate, this.settings.standard),
        this.power,
        headerStart,
        from,
      );
    }
    return this.#isHeaderSound && this.#decoder.survives(rate, this.power, from, this.#endOfPart(frame));
  }

  #finish(transmission: Transmission): void {
    const { frame } = transmission;
    do this.#takePart(transmission);
    while (this.#parts < frame.mpdus.length);
    this.#unlock();
    this.#access.noteEndOfReception(this.#freeAt, this.#hasAccepted);
    if (!this.#hasAccepted) return;
    if (this.#isForThisRadio) this.#listener.received(frame);
    else this.#access.noteOverheard(frame, this.#freeAt);
  }
}
