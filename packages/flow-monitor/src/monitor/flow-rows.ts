/** Where the numbers of a flow are in its row. Times are in nanoseconds. */
export const TX_PACKETS = 0;
export const TX_BYTES = 1;
export const FIRST_TX = 2;
export const LAST_TX = 3;
export const FIRST_RX = 4;
/** Negative until a packet is received. */
export const LAST_RX = 5;
export const TIMES_FORWARDED = 6;
export const USEFUL_BYTES = 7;
export const LAST_USEFUL_AT = 8;
/** The highest place in order of sending that a received packet had. */
export const HIGHEST_RECEIVED = 9;
export const REORDERED = 10;
/** From here on it has the delay and the size of each of the first packets, which is all of them for a short flow. */
export const RECEIPTS = 11;
export const ROW = RECEIPTS + 2 * 12;

const [FIRST_BLOCK, LARGEST_BLOCK] = [2 ** 8, 2 ** 16];

/**
 * Hands out room for the running numbers of flows, in blocks that never move. As fields and arrays of a flow's
 * record they would be nine objects, each of them a cache miss and work for the garbage collector.
 */
export class FlowRows {
  /** The block in which {@link reserve} last found room. */
  block = new Float64Array(FIRST_BLOCK);
  #end = 0;

  /** Returns where `length` zeros begin in {@link block}. */
  reserve(length: number): number {
    if (this.#end + length > this.block.length) {
      this.block = new Float64Array(Math.min(2 * this.block.length, LARGEST_BLOCK));
      this.#end = 0;
    }
    this.#end += length;
    return this.#end - length;
  }
}
