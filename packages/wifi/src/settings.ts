import {
  checkInteger,
  checkNumber,
  checkPositive,
  type DataRateLike,
  formatDataRate,
  OptionSet,
  parseQueueSize,
  type QueueSize,
  type QueueSizeText,
  type TimeLike,
  toDataRate,
  toTime,
} from "@packetloom/core";
import type { NetDeviceOptions } from "@packetloom/network";
import { WIFI_DEFAULTS } from "./defaults.js";
import { fromDecibels } from "./phy/decibels.js";
import type { ErrorRateModel } from "./phy/error-rate-model.js";
import { mcsRates, type Rate, type Shape, type WifiRate } from "./phy/rate.js";
import { basicRates, STANDARDS, type Standard, WIFI_STANDARDS, type WifiStandard } from "./phy/standard.js";
import { UnionBoundErrorRateModel } from "./phy/union-bound.js";
import { RATE_CONTROLS, type RateControlName } from "./rate-control/names.js";
import { FixedRateControl, type RateControl, type RateControlContext } from "./rate-control/rate-control.js";

/** What a radio is to its network. */
export type WifiRole = "ad-hoc" | "access-point" | "station";

/** Options of a `WifiNetDevice`. Give at most one of `rate`, `mcs` and `rateControl`. The default `mtu` is 2296. */
export interface WifiNetDeviceOptions extends NetDeviceOptions {
  readonly standard: WifiStandard;
  /** Default `"ad-hoc"`. */
  readonly role?: WifiRole | undefined;
  /** The network's name, of up to 32 bytes. A station joins the strongest access point that has its own. */
  readonly ssid?: string | undefined;
  /** A fixed rate, for 802.11a, b and g. */
  readonly rate?: DataRateLike | undefined;
  /** A fixed MCS of each stream, for 802.11n, ac and ax. */
  readonly mcs?: number | undefined;
  /** A control by name, or a function that makes one for each neighbour. Default `"ideal"`. */
  readonly rateControl?: RateControlName | ((context: RateControlContext) => RateControl) | undefined;
  /** For frames to a group. By default the standard's lowest rate. */
  readonly broadcastRate?: DataRateLike | undefined;
  /** In MHz. Default 20. */
  readonly channelWidth?: number | undefined;
  /** Default 800 ns, or 3,200 ns for 802.11ax. */
  readonly guardInterval?: TimeLike | undefined;
  /** From 1, the default, to 4. They multiply the rate, and need no better signal. */
  readonly streams?: number | undefined;
  /** In dBm. Default 16.0206, which is 40 mW. */
  readonly txPower?: number | undefined;
  /** The weakest frame that it detects, in dBm. Default -82. */
  readonly sensitivity?: number | undefined;
  /**
   * The medium is busy while all signals together reach this power, in dBm. By default it is the sensitivity, as in
   * ns-3. The standard asks only for -62 where a radio has missed a frame's preamble.
   */
  readonly busyThreshold?: number | undefined;
  /** How much noise the receiver adds, in dB. Default 7. */
  readonly noiseFigure?: number | undefined;
  /** Larger frames, in bytes, are sent after RTS and CTS. By default none is. */
  readonly rtsThreshold?: number | undefined;
  /** The longest A-MPDU, in bytes; 0 sends each frame by itself. Default 65,535. */
  readonly maxAggregate?: number | undefined;
  /** For each access class, with the frames that wait for an acknowledgment. Default `"500p"`. */
  readonly queue?: QueueSizeText | undefined;
  /** A packet that has waited this long is dropped. Default 500 ms. */
  readonly queueLifetime?: TimeLike | undefined;
  /** By default a `UnionBoundErrorRateModel`. */
  readonly errorRateModel?: ErrorRateModel | undefined;
}

export const DEVICE_OPTIONS = new OptionSet<WifiNetDeviceOptions>("WifiNetDevice", {
  standard: "other",
  role: "other",
  ssid: "other",
  rate: "rate",
  mcs: "other",
  rateControl: "other",
  broadcastRate: "rate",
  channelWidth: "other",
  guardInterval: "other",
  streams: "other",
  txPower: "other",
  sensitivity: "other",
  busyThreshold: "other",
  noiseFigure: "other",
  rtsThreshold: "other",
  maxAggregate: "other",
  queue: "other",
  queueLifetime: "time",
  errorRateModel: "other",
  mtu: "other",
  address: "other",
});

/** An option that its standard, or another option, does not allow. */
export class WifiOptionError extends RangeError {
  override readonly name = "WifiOptionError";
  /** The option's name. */
  readonly option: keyof WifiNetDeviceOptions;

  constructor(option: keyof WifiNetDeviceOptions, message: string) {
    super(message);
    this.option = option;
  }
}

/** Under this power, in dBm, a signal is ignored. */
export const FAINTEST_SIGNAL = -101;
/** Boltzmann's constant times 290 K, in milliwatts for each MHz. */
const THERMAL_NOISE = 1.380649e-23 * 290 * 1e9;
const DEFAULT_ERROR_RATES = new UnionBoundErrorRateModel();
/** Radios of one kind share their rates, so that what is worked out for a rate is worked out once. */
const RATE_TABLES = new Map<string, Rate[]>();

function oneOf<T>(
  option: keyof WifiNetDeviceOptions,
  value: T,
  allowed: readonly T[],
  owner: string,
  unit = "",
): T {
  if (allowed.includes(value)) return value;
  const list = allowed.map((each) => `${each}${unit}`).join(", ");
  throw new WifiOptionError(option, `${owner} has no ${option} of ${value}${unit}; it has ${list}`);
}

/** A device's options, checked. Powers are in milliwatts, and times in nanoseconds. */
export class Settings {
  readonly name: WifiStandard;
  readonly standard: Standard;
  readonly role: WifiRole;
  readonly ssid: string;
  readonly shape: Shape;
  readonly slot: number;
  readonly hasQos: boolean;
  readonly dataRates: readonly Rate[];
  readonly basicRates: readonly Rate[];
  readonly slowestRate: Rate;
  readonly groupRate: Rate;
  readonly makeRateControl: (context: RateControlContext) => RateControl;
  /** In dBm. */
  readonly txPower: number;
  readonly sensitivity: number;
  readonly busyThreshold: number;
  readonly noise: number;
  readonly rtsThreshold: number;
  readonly maxAggregate: number;
  readonly queue: QueueSize;
  readonly queueLifetime: number;
  readonly errorRates: ErrorRateModel;
  readonly mtu: number;

  constructor(options: WifiNetDeviceOptions) {
    const name = oneOf("standard", options.standard, WIFI_STANDARDS, "Wi-Fi");
    const standard = STANDARDS[name];
    const { format, legacyRates, widths, guardIntervals } = standard;
    this.name = name;
    this.standard = standard;
    this.role = oneOf("role", options.role ?? "ad-hoc", ["ad-hoc", "access-point", "station"], "Wi-Fi");
    this.ssid = String(options.ssid ?? "packetloom");
    checkInteger("the length of ssid", new TextEncoder().encode(this.ssid).length, 1, 32);
    this.shape = {
      width: oneOf("channelWidth", options.channelWidth ?? WIFI_DEFAULTS.channelWidth, widths, name, "MHz"),
      guardInterval: oneOf<number>(
        "guardInterval",
        toTime(options.guardInterval ?? (guardIntervals[0] as TimeLike)),
        guardIntervals,
        name,
        "ns",
      ),
      streams: oneOf("streams", options.streams ?? WIFI_DEFAULTS.streams, format ? [1, 2, 3, 4] : [1], name),
    };
    this.slot = this.role === "ad-hoc" ? standard.slot : standard.shortSlot;
    this.hasQos = format !== undefined;
    this.dataRates = format ? sharedRates(format, this.shape) : legacyRates;
    this.basicRates = basicRates(standard, this.role !== "ad-hoc");
    this.slowestRate = legacyRates[0] as Rate;
    this.groupRate =
      options.broadcastRate === undefined
        ? this.slowestRate
        : this.#legacyRate("broadcastRate", options.broadcastRate);
    this.makeRateControl = this.#rateControlOf(options);
    this.txPower = checkNumber("txPower, in dBm,", options.txPower ?? WIFI_DEFAULTS.txPower, -100, 100);
    this.sensitivity = fromDecibels(
      checkNumber(
        "sensitivity, in dBm,",
        options.sensitivity ?? WIFI_DEFAULTS.sensitivity,
        FAINTEST_SIGNAL,
        0,
      ),
    );
    this.busyThreshold =
      options.busyThreshold === undefined
        ? this.sensitivity
        : fromDecibels(checkNumber("busyThreshold, in dBm,", options.busyThreshold, FAINTEST_SIGNAL, 100));
    const figure = checkNumber(
      "noiseFigure, in dB,",
      options.noiseFigure ?? WIFI_DEFAULTS.noiseFigure,
      0,
      100,
    );
    this.noise = THERMAL_NOISE * (name === "802.11b" ? 22 : this.shape.width) * fromDecibels(figure);
    this.rtsThreshold = checkInteger("rtsThreshold", options.rtsThreshold ?? 2 ** 30);
    this.maxAggregate = checkInteger(
      "maxAggregate",
      options.maxAggregate ?? WIFI_DEFAULTS.maxAggregate,
      0,
      2 ** 20 - 1,
    );
    if (this.maxAggregate > 65535 && format === "ht")
      throw new WifiOptionError("maxAggregate", "an A-MPDU of 802.11n holds 65535 bytes at most");
    this.queue = parseQueueSize(options.queue ?? WIFI_DEFAULTS.queue);
    this.queueLifetime = checkPositive(
      "queueLifetime",
      toTime(options.queueLifetime ?? WIFI_DEFAULTS.queueLifetime),
    );
    this.errorRates = options.errorRateModel ?? DEFAULT_ERROR_RATES;
    this.mtu = checkInteger("mtu", options.mtu ?? WIFI_DEFAULTS.mtu, 1, WIFI_DEFAULTS.mtu);
  }

  #legacyRate(option: "rate" | "broadcastRate", wanted: DataRateLike): Rate {
    const { legacyRates } = this.standard;
    const bitRate = toDataRate(wanted);
    const found = legacyRates.find((rate) => rate.bitRate === bitRate);
    if (found !== undefined) return found;
    const list = legacyRates.map(({ name }) => name).join(", ");
    throw new WifiOptionError(
      option,
      `${this.name} has no ${option} of ${formatDataRate(bitRate)}; it has ${list}`,
    );
  }

  #fixedRate({ rate, mcs }: WifiNetDeviceOptions): Rate | undefined {
    const { name, shape, dataRates } = this;
    if (rate !== undefined && this.hasQos)
      throw new WifiOptionError(
        "rate",
        `${name} takes an mcs in place of a rate, from 0 to ${dataRates.at(-1)?.mcs}`,
      );
    if (rate !== undefined) return this.#legacyRate("rate", rate);
    if (mcs === undefined) return undefined;
    if (!this.hasQos)
      throw new WifiOptionError(
        "mcs",
        `${name} takes a rate in place of an mcs, such as ${dataRates.at(-1)?.name}`,
      );
    const owner = `${name} at ${shape.width}MHz with streams: ${shape.streams}`;
    oneOf(
      "mcs",
      mcs,
      dataRates.map((each) => each.mcs),
      owner,
    );
    return dataRates.find((each) => each.mcs === mcs);
  }

  #rateControlOf(options: WifiNetDeviceOptions): Settings["makeRateControl"] {
    const [first, second] = (["rate", "mcs", "rateControl"] as const).filter(
      (key) => options[key] !== undefined,
    );
    if (second !== undefined)
      throw new WifiOptionError(second, `give either ${first} or ${second}, not both`);
    const fixed = this.#fixedRate(options);
    if (fixed !== undefined) return (context) => new FixedRateControl(context, fixed);
    const { rateControl = WIFI_DEFAULTS.rateControl } = options;
    if (typeof rateControl === "function") return rateControl;
    const Control =
      RATE_CONTROLS[
        oneOf("rateControl", rateControl, Object.keys(RATE_CONTROLS) as RateControlName[], "Wi-Fi")
      ];
    return (context) => new Control(context);
  }
}

/** Gives radios that are made alike, one after another, the same settings, which then stay in the processor's cache. */
export class SettingsCache {
  #last: readonly [values: unknown[], settings: Settings] | undefined;

  settingsFor(options: WifiNetDeviceOptions): Settings {
    const values = Object.keys(DEVICE_OPTIONS.kinds).map((key) => options[key as keyof WifiNetDeviceOptions]);
    if (!this.#last?.[0].every((value, at) => value === values[at]))
      this.#last = [values, new Settings(options)];
    return this.#last[1];
  }
}

function sharedRates(format: NonNullable<Standard["format"]>, shape: Shape): Rate[] {
  const key = JSON.stringify([format, shape]);
  if (!RATE_TABLES.has(key)) RATE_TABLES.set(key, mcsRates(format, shape));
  return RATE_TABLES.get(key) as Rate[];
}

/** The rates at which a device with these options can send data, slowest first. Throws a {@link WifiOptionError} if the options do not fit together. */
export function wifiRatesOf(options: WifiNetDeviceOptions): readonly WifiRate[] {
  return new Settings(options).dataRates;
}
