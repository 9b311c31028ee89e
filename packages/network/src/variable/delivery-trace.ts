import { bitsPerSecond, type DataRate, encodingOf, type Time } from "@packetloom/core";

/** What one chance carries, in bytes of IP packets. */
export const CHANCE_BYTES = 1500;

/** A day, in milliseconds. Later times are almost surely dates, or in another unit. */
const LATEST_TIME = 86_400_000;

function faultIn(time: number, previous: number): string | undefined {
  if (!(time >= 0)) return `${time} is not a time in milliseconds`;
  if (time > LATEST_TIME)
    return `${time} ms is later than the limit of one day; a trace counts milliseconds from its own start`;
  return time < previous ? `${time} comes after ${previous}; the times must not fall` : undefined;
}

/**
 * When a link may send, as Mahimahi records it. Each time is one chance to send 1,500 bytes of IP packets,
 * and the trace repeats after its last time.
 */
export class DeliveryTrace {
  /** The largest file that {@link parse} reads, in bytes. That is over a minute at 1 Gbit/s. */
  static readonly MOST_FILE_BYTES: number = 64 * 2 ** 20;

  /** How long it takes until it repeats, in nanoseconds. */
  readonly period: Time;
  /** What it carries on average, in bits per second of IP packets. */
  readonly meanRate: DataRate;
  /** In nanoseconds. */
  readonly #times: Float64Array;

  /** @param milliseconds The time of each chance, in rising order. A time that is repeated gives several chances at once. */
  constructor(milliseconds: readonly number[]) {
    for (const [at, time] of milliseconds.entries()) {
      const fault = faultIn(time, milliseconds[at - 1] ?? 0);
      if (fault) throw new RangeError(`chance ${at} of a trace: ${fault}`);
    }
    this.#times = new Float64Array(milliseconds).map((time) => Math.round(time * 1e6));
    this.period = (this.#times.at(-1) ?? 0) as Time;
    if (this.period === 0) throw new RangeError("a trace needs a last time above 0, after which it repeats");
    this.meanRate = bitsPerSecond(Math.max(1, (milliseconds.length * CHANCE_BYTES * 8e9) / this.period));
  }

  /**
   * Reads a file with one time in milliseconds on each line. Throws a RangeError that gives the line and the cause.
   * @param name What messages call the file.
   */
  static parse(content: string | Uint8Array, name = "trace"): DeliveryTrace {
    if (content.length > DeliveryTrace.MOST_FILE_BYTES)
      throw new RangeError(
        `${name} is larger than the limit of ${DeliveryTrace.MOST_FILE_BYTES / 2 ** 20} MiB`,
      );
    const text = typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content);
    const times: number[] = [];
    let [line, lastLine] = [0, 1];
    for (const [whole] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
      line++;
      const word = whole.trim();
      if (word === "" || word.startsWith("#")) continue;
      const fault = /^\d{1,20}(\.\d{1,20})?$/.test(word)
        ? faultIn(Number(word), times.at(-1) ?? 0)
        : `${JSON.stringify(word.slice(0, 40))} is not a time; each line holds one number of milliseconds`;
      if (fault) throw new RangeError(`${name}:${line}: ${fault}`);
      times.push(Number(word));
      lastLine = line;
    }
    if (times.length === 0)
      throw new RangeError(`${name}:1: the trace is empty; each line holds one number of milliseconds`);
    if ((times.at(-1) as number) < 1e-6)
      throw new RangeError(
        `${name}:${lastLine}: the last time must be above 0, since the trace repeats after it`,
      );
    return new DeliveryTrace(times);
  }

  /** @internal When a chance comes, in nanoseconds. Chances are numbered from 0, through all repeats. */
  timeOf(chance: number): number {
    const { length } = this.#times;
    return Math.floor(chance / length) * this.period + (this.#times[chance % length] as number);
  }

  /** @internal The first chance at or after `time`. */
  firstChanceFrom(time: number): number {
    const repeats = Math.max(0, Math.ceil(time / this.period) - 1);
    const within = time - repeats * this.period;
    let [low, high] = [0, this.#times.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#times[middle] as number) < within) low = middle + 1;
      else high = middle;
    }
    return repeats * this.#times.length + low;
  }
}
