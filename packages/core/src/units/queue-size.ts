import { type Dimension, parseQuantity } from "./quantity.js";

/** A queue's limit as options take it: `"100p"` in packets, or `"64000B"` or `"64kB"` in bytes. */
export type QueueSizeText = `${number}${"" | " "}${"p" | "B" | "kB" | "KB" | "MB" | "KiB" | "MiB"}`;

/** A queue's limit. */
export interface QueueSize {
  readonly unit: "packets" | "bytes";
  readonly limit: number;
}

const QUEUE_SIZE: Dimension = {
  name: "a queue size",
  examples: ["p", "B"],
  units: new Map(Object.entries({ p: 1, B: 1, kB: 1e3, KB: 1e3, MB: 1e6, KiB: 2 ** 10, MiB: 2 ** 20 })),
};

/** Reads text such as `"100p"` or `"64000B"`. */
export function parseQueueSize(text: string): QueueSize {
  const limit = parseQuantity(text, QUEUE_SIZE);
  if (limit < 1 || limit > Number.MAX_SAFE_INTEGER) {
    throw new RangeError(`"${text}" is out of range; a queue holds from 1 to 2^53 packets or bytes`);
  }
  return { unit: text.trimEnd().endsWith("p") ? "packets" : "bytes", limit };
}
