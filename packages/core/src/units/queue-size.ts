import { bytesIn, sizeReadings } from "./prefixes.js";
import { type Dimension, parseQuantity } from "./quantity.js";

/** A queue's limit as options take it: `"100p"` in packets, or `"64000B"` or `"64kB"` in bytes. */
export type QueueSizeText = `${number}${"" | " "}${"p" | "B" | "kB" | "KB" | "MB" | "KiB" | "MiB"}`;

/** A queue's limit. */
export interface QueueSize {
  readonly unit: "packets" | "bytes";
  readonly limit: number;
}

const PACKETS = /(?<![a-z])(p|pkts?|packets?)\s*$/i;

const QUEUE_SIZE: Dimension = {
  name: "a queue size",
  factorOf: (unit) => (PACKETS.exec(unit)?.index === 0 ? 1 : bytesIn(unit)),
  readings: (number, unit) => (unit === "" ? [`${number}p`, `${number}B`] : sizeReadings(number, unit)),
  units: "p for packets, or with B, kB, MB, KiB or MiB",
};

/** Reads text such as `"100p"` or `"64000B"`. */
export function parseQueueSize(text: string): QueueSize {
  const limit = parseQuantity(text, QUEUE_SIZE);
  if (limit < 1 || limit > Number.MAX_SAFE_INTEGER) {
    throw new RangeError(`"${text}" is out of range; a queue holds from 1 to 2^53 packets or bytes`);
  }
  return { unit: PACKETS.test(text) ? "packets" : "bytes", limit };
}
