import type { Header } from "@packetloom/network";
import { toDecibels } from "../phy/decibels.js";
import type { Rate, Shape } from "../phy/rate.js";
import type { Settings } from "../settings.js";
import { littleEndian } from "./little-endian.js";

/** How a frame was sent or received. */
interface Circumstances {
  readonly settings: Settings;
  readonly rate: Rate;
  /** When its preamble began, in nanoseconds. */
  readonly start: number;
  /** As received, in milliwatts. */
  readonly power: number | undefined;
  /** Equal for the frames of one A-MPDU. */
  readonly reference: number | undefined;
  readonly isLast: boolean;
}

type Field = readonly [bit: number, alignment: number, bytes: readonly number[]];

const HAS_CHECKSUM = 0x10;
const VHT_WIDTHS: Readonly<Record<number, number>> = { 20: 0, 40: 1, 80: 4, 160: 11 };

function dBm(milliwatts: number): number[] {
  return [Math.max(-128, Math.min(127, Math.round(toDecibels(milliwatts)))) & 255];
}

function rateField({ format, bitRate, mcs = 0 }: Rate, { width, guardInterval, streams }: Shape): Field {
  const shortGuard = guardInterval === 400 ? 4 : 0;
  if (format === "ht") return [19, 1, [0x7f, (width === 40 ? 1 : 0) | shortGuard, mcs + 8 * (streams - 1)]];
  if (format === "vht")
    return [
      21,
      2,
      [0x45, 0, shortGuard, VHT_WIDTHS[width] as number, (mcs << 4) | streams, 0, 0, 0, 0, 0, 0, 0],
    ];
  if (format !== "he") return [2, 1, [bitRate / 500_000]];
  const sizes = Math.log2(width / 20) | (Math.log2(guardInterval / 800) << 4);
  return [23, 2, [0x4020, 0x0002, mcs << 8, 0, sizes, streams].flatMap((word) => littleEndian(word, 2))];
}

function fieldsOf({ settings, rate, start, power, reference, isLast }: Circumstances): Field[] {
  const { frequency } = settings.standard;
  const band = (rate.format === "dsss" ? 0x20 : 0x40) | (frequency < 5000 ? 0x80 : 0x100);
  const fields: Field[] = [
    [0, 8, littleEndian(Math.floor((start + rate.preamble) / 1000), 8)],
    [1, 1, [HAS_CHECKSUM]],
    [3, 2, [...littleEndian(frequency, 2), ...littleEndian(band, 2)]],
    rateField(rate, settings.shape),
  ];
  if (power !== undefined) fields.push([5, 1, dBm(power)], [6, 1, dBm(settings.noise)]);
  if (reference !== undefined)
    fields.push([20, 4, [...littleEndian(reference, 4), isLast ? 0x0c : 0x04, 0, 0, 0]]);
  return fields.sort(([a], [b]) => a - b);
}

/** What a capture puts before a frame, to say how it travelled (radiotap.org). */
export class RadiotapHeader implements Header {
  readonly size: number;
  readonly #bytes: readonly number[];
  readonly #rateName: string;

  constructor(circumstances: Circumstances) {
    const body: number[] = [];
    let present = 0;
    for (const [bit, alignment, bytes] of fieldsOf(circumstances)) {
      while (body.length % alignment !== 0) body.push(0);
      body.push(...bytes);
      present |= 1 << bit;
    }
    this.size = 8 + body.length;
    this.#bytes = [0, 0, ...littleEndian(this.size, 2), ...littleEndian(present, 4), ...body];
    this.#rateName = circumstances.rate.name;
  }

  write(bytes: Uint8Array): void {
    bytes.set(this.#bytes);
  }

  toString(): string {
    return `radiotap ${this.#rateName}`;
  }
}
