import { ERP_RATES, OFDM_RATES, type Rate, SPREAD_RATES } from "./rate.js";

/** An amendment of IEEE 802.11. 802.11b and g are at 2.4 GHz, and the others at 5 GHz. */
export type WifiStandard = "802.11a" | "802.11b" | "802.11g" | "802.11n" | "802.11ac" | "802.11ax";

/** What a standard fixes. Times are in nanoseconds. */
export interface Standard {
  readonly sifs: number;
  readonly slot: number;
  /** Where an access point vouches that every station can keep up. */
  readonly shortSlot: number;
  readonly leastWindow: number;
  /** Of the channel, in MHz, for captures. */
  readonly frequency: number;
  /** The rates that every radio of the standard decodes, slowest first. */
  readonly legacyRates: readonly Rate[];
  /** The format of its MCS rates. A standard that has them also has EDCA and block ACK. */
  readonly format?: "ht" | "vht" | "he";
  /** In MHz. */
  readonly widths: readonly number[];
  /** The first is the default. */
  readonly guardIntervals: readonly number[];
}

const A: Standard = {
  sifs: 16_000,
  slot: 9000,
  shortSlot: 9000,
  leastWindow: 15,
  frequency: 5180,
  legacyRates: OFDM_RATES,
  widths: [20],
  guardIntervals: [800],
};
const B: Standard = {
  ...A,
  sifs: 10_000,
  slot: 20_000,
  shortSlot: 20_000,
  leastWindow: 31,
  frequency: 2412,
  legacyRates: SPREAD_RATES,
};
const WIDE = [20, 40, 80, 160];

export const STANDARDS: Readonly<Record<WifiStandard, Standard>> = {
  "802.11a": A,
  "802.11b": B,
  "802.11g": {
    ...B,
    shortSlot: 9000,
    leastWindow: 15,
    legacyRates: [...SPREAD_RATES, ...ERP_RATES].sort((a, b) => a.bitRate - b.bitRate),
  },
  "802.11n": { ...A, format: "ht", widths: [20, 40], guardIntervals: [800, 400] },
  "802.11ac": { ...A, format: "vht", widths: WIDE, guardIntervals: [800, 400] },
  "802.11ax": { ...A, format: "he", widths: WIDE, guardIntervals: [3200, 1600, 800] },
};

/** Every {@link WifiStandard}. */
export const WIFI_STANDARDS = Object.keys(STANDARDS) as readonly WifiStandard[];

/** The slowest rate that is modulated like `rate`. Its header goes at that rate, and so does an RTS before it. */
export function slowestLike(rate: Rate, { legacyRates }: Standard): Rate {
  return legacyRates.find(({ format }) => (format === "dsss") === (rate.format === "dsss")) as Rate;
}

/** The rates that every member of a network must decode, and that answers are sent at. */
export function basicRates({ legacyRates }: Standard, hasAccessPoint: boolean): Rate[] {
  const isOnlySpread = legacyRates === SPREAD_RATES;
  return legacyRates.filter(({ format, bitRate, codingRate }) =>
    format === "dsss" ? !(hasAccessPoint && isOnlySpread && bitRate > 2e6) : codingRate === 0.5,
  );
}

/** IEEE 802.11-2020 §10.6.6.5: the fastest basic rate that is modulated like `rate`, and is no harder to decode. */
export function responseRate(rate: Rate, basic: readonly Rate[]): Rate {
  return basic.findLast(
    ({ format, modulationBits }) =>
      (format === "dsss") === (rate.format === "dsss") && modulationBits <= rate.modulationBits,
  ) as Rate;
}
