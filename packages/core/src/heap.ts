import { getHeapStatistics } from "node:v8";

/** The young generation, which holds nothing for long, is part of V8's limit. In bytes. */
const YOUNG_GENERATION = 48 * 2 ** 20;

/** The state of Node's heap, whose overflow ends the process with no chance to save anything. */
export interface HeapState {
  /** In bytes, garbage included. */
  readonly used: number;
  /** In bytes. */
  readonly limit: number;
  /** Words for a message: the limit, and how to raise it to hold `bytes`. */
  advice(bytes: number): string;
}

/** Looks at Node's heap. */
export function heapState(): HeapState {
  const { used_heap_size: used, heap_size_limit: total } = getHeapStatistics();
  const limit = total - YOUNG_GENERATION;
  const mebibytes = (bytes: number): number => Math.round(bytes / 2 ** 20);
  return {
    used,
    limit,
    advice: (bytes) =>
      `Node allows ${mebibytes(limit)} MiB; if the machine has more, set NODE_OPTIONS=--max-old-space-size=${Math.ceil(mebibytes(1.5 * bytes) / 500) * 500}`,
  };
}
