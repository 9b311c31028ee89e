import type { DataRate, Time } from "@packetloom/core";

/** How a frame is modulated: by 802.11b's spreading, by 802.11a's and g's OFDM, or as in 802.11n, ac and ax. */
export type WifiFormat = "dsss" | "ofdm" | "ht" | "vht" | "he";

/** One way in which a radio can send a frame. */
export interface WifiRate {
  /** Such as `54Mbps` or `MCS 7`. */
  readonly name: string;
  readonly format: WifiFormat;
  /** In bits per second. */
  readonly bitRate: DataRate;
  /** For 802.11n, ac and ax. It is that of one stream. */
  readonly mcs: number | undefined;
  /** The coded bits on each subcarrier, such as 6 for 64-QAM. With spreading, the bits of a symbol. */
  readonly modulationBits: number;
  /** The share of the coded bits that are data; 1 with spreading. */
  readonly codingRate: number;
  /** How long a frame of `bytes`, with its MAC header and checksum, is on the air, in nanoseconds. */
  airtime(bytes: number): Time;
}

/** What the radio itself needs to know of a rate. Times are in nanoseconds. */
export interface Rate extends WifiRate {
  /** From the frame's start to its data. */
  readonly preamble: number;
  /** The most bytes that are on the air for no longer than `time`. */
  bytesWithin(time: number): number;
}

/** The width in MHz, the guard interval in nanoseconds, and the number of spatial streams. */
export interface Shape {
  readonly width: number;
  readonly guardInterval: number;
  readonly streams: number;
}

const US = 1000;
const SERVICE_BITS = 16;
const TAIL_BITS = 6;

/** IEEE 802.11-2020 §15.3 and §16.3, with the long preamble. */
function spreadRate(megabits: number, modulationBits: number): Rate {
  const preamble = 192 * US;
  return {
    name: `${megabits}Mbps`,
    format: "dsss",
    bitRate: (megabits * 1e6) as DataRate,
    mcs: undefined,
    modulationBits,
    codingRate: 1,
    preamble,
    airtime: (bytes) => (preamble + Math.ceil((8 * bytes) / megabits) * US) as Time,
    bytesWithin: (time) => Math.floor((Math.floor((time - preamble) / US) * megabits) / 8),
  };
}

type Coding = readonly [modulationBits: number, data: number, coded: number];

interface Symbols {
  readonly preamble: number;
  /** The length of one. */
  readonly time: number;
  /** Of data, in one. */
  readonly bits: number;
  readonly tailBits: number;
  /** The data lasts a multiple of this. */
  readonly unit: number;
  /** Silence that counts as part of the frame. */
  readonly extension: number;
}

function ofdmRate(
  format: WifiFormat,
  mcs: number | undefined,
  [modulationBits, data, coded]: Coding,
  symbols: Symbols,
): Rate {
  const { preamble, time, bits, tailBits, unit, extension } = symbols;
  const bitRate = Math.round((bits * 1e9) / time) as DataRate;
  const overhead = SERVICE_BITS + tailBits;
  return {
    name: mcs === undefined ? `${bitRate / 1e6}Mbps` : `MCS ${mcs}`,
    format,
    bitRate,
    mcs,
    modulationBits,
    codingRate: data / coded,
    preamble,
    airtime: (bytes) =>
      (preamble +
        Math.ceil((Math.ceil((8 * bytes + overhead) / bits) * time) / unit) * unit +
        extension) as Time,
    bytesWithin: (span) =>
      Math.floor(
        (Math.floor((Math.floor((span - preamble - extension) / unit) * unit) / time) * bits - overhead) / 8,
      ),
  };
}

export const SPREAD_RATES: readonly Rate[] = [
  spreadRate(1, 1),
  spreadRate(2, 2),
  spreadRate(5.5, 4),
  spreadRate(11, 8),
];

// biome-ignore format: one row is easier to compare with the standard's table.
const LEGACY_CODINGS: readonly Coding[] = [[1, 1, 2], [1, 3, 4], [2, 1, 2], [2, 3, 4], [4, 1, 2], [4, 3, 4], [6, 2, 3], [6, 3, 4]];
// biome-ignore format: as above.
const MCS_CODINGS: readonly Coding[] = [...LEGACY_CODINGS.toSpliced(1, 1), [6, 5, 6], [8, 3, 4], [8, 5, 6], [10, 3, 4], [10, 5, 6]];

/** §17.4.3, and §18.5.3 for the signal extension at 2.4 GHz. */
function legacyRates(extension: number): Rate[] {
  return LEGACY_CODINGS.map((coding) => {
    const bits = (48 * coding[0] * coding[1]) / coding[2];
    return ofdmRate("ofdm", undefined, coding, {
      preamble: 20 * US,
      time: 4 * US,
      bits,
      tailBits: TAIL_BITS,
      unit: 1,
      extension,
    });
  });
}

export const OFDM_RATES: readonly Rate[] = legacyRates(0);
export const ERP_RATES: readonly Rate[] = legacyRates(6 * US);

const SUBCARRIERS: Readonly<Record<number, number>> = { 20: 52, 40: 108, 80: 234, 160: 468 };
const HE_SUBCARRIERS: Readonly<Record<number, number>> = { 20: 234, 40: 468, 80: 980, 160: 1960 };
const HIGHEST_MCS = { ht: 7, vht: 9, he: 11 } as const;
/** §21.5: the widths, MCS and streams whose bits do not divide evenly. */
const NOT_IN_VHT = ["20/9/1", "20/9/2", "20/9/4", "80/6/3", "160/9/3"];

/** One encoder takes 300 Mbit/s in 802.11n and 600 in ac, and each gets a whole share of a symbol. */
function encodersFor(format: "ht" | "vht", codedBits: number, bits: number): number {
  let encoders = Math.ceil(bits / (format === "ht" ? 1080 : 2160));
  while (bits % encoders !== 0 || codedBits % encoders !== 0) encoders++;
  return encoders;
}

/** §19.4.3 (mixed format), §21.4.3, and IEEE 802.11ax-2021 §27.4.3 for one user with no packet extension. */
function symbolsOf(
  format: keyof typeof HIGHEST_MCS,
  coding: Coding,
  { width, guardInterval, streams }: Shape,
): Symbols {
  const codedBits = ((format === "he" ? HE_SUBCARRIERS : SUBCARRIERS)[width] as number) * coding[0] * streams;
  const bits = Math.floor((codedBits * coding[1]) / coding[2]);
  const trainingFields = streams === 3 ? 4 : streams;
  if (format !== "he") {
    const preamble = ((format === "ht" ? 32 : 36) + 4 * trainingFields) * US;
    const tailBits = TAIL_BITS * encodersFor(format, codedBits, bits);
    return { preamble, time: 3200 + guardInterval, bits, tailBits, unit: 4 * US, extension: 0 };
  }
  const training = (guardInterval === 3200 ? 12_800 : 6400) + guardInterval;
  // LDPC, which has no tail, is required for wider channels and for 1024-QAM.
  const tailBits = width === 20 && coding[0] < 10 ? TAIL_BITS : 0;
  return {
    preamble: 36 * US + trainingFields * training,
    time: 12_800 + guardInterval,
    bits,
    tailBits,
    unit: 1,
    extension: 0,
  };
}

/** Every MCS of a format, slowest first. */
export function mcsRates(format: keyof typeof HIGHEST_MCS, shape: Shape): Rate[] {
  return MCS_CODINGS.slice(0, HIGHEST_MCS[format] + 1).flatMap((coding, mcs) =>
    format === "vht" && NOT_IN_VHT.includes(`${shape.width}/${mcs}/${shape.streams}`)
      ? []
      : ofdmRate(format, mcs, coding, symbolsOf(format, coding, shape)),
  );
}
