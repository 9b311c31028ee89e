import { Ring } from "@packetloom/core";
import type { Payload } from "@packetloom/network";

const FIRST_CAPACITY = 65536;

interface Chunk {
  readonly start: number;
  readonly bytes: Uint8Array;
}

/**
 * What has been written and not yet acknowledged. Places in the stream count from the SYN, which is 0,
 * and never wrap. Only real bytes are stored; whatever lies between them is payload that is only a length.
 */
export class SendBuffer {
  start = 1;
  end = 1;
  /** Whether a FIN follows the data. */
  isEnded = false;
  readonly #most: number;
  #capacity: number;
  #chunks: Ring<Chunk> | undefined;

  /** @param isGrowing Whether it starts small, and takes `most` bytes only once {@link growTo} says so. */
  constructor(most: number, isGrowing: boolean) {
    this.#most = most;
    this.#capacity = isGrowing ? Math.min(most, FIRST_CAPACITY) : most;
  }

  growTo(bytes: number): void {
    if (bytes > this.#capacity) this.#capacity = Math.min(Math.floor(bytes), this.#most);
  }

  get space(): number {
    return this.#capacity - (this.end - this.start);
  }

  /** Returns how many bytes fitted. */
  write(payload: Payload): number {
    const count = Math.min(this.space, typeof payload === "number" ? payload : payload.length);
    if (typeof payload !== "number" && count > 0) {
      this.#chunks ??= new Ring();
      this.#chunks.push({ start: this.end, bytes: new Uint8Array(payload.subarray(0, count)) });
    }
    this.end += count;
    return count;
  }

  /** Forgets what lies from `place` on. Returns how many bytes that was. */
  truncate(place: number): number {
    const count = Math.max(0, this.end - place);
    this.end -= count;
    return count;
  }

  release(upTo: number): void {
    this.start = Math.min(upTo, this.end);
    const chunks = this.#chunks;
    for (
      let first = chunks?.peek();
      first && first.start + first.bytes.length <= upTo;
      first = chunks?.peek()
    )
      chunks?.shift();
  }

  read(start: number, length: number): Payload {
    return this.#chunks === undefined || length === 0 ? length : this.#gather(this.#chunks, start, length);
  }

  #gather(chunks: Ring<Chunk>, start: number, length: number): Payload {
    let low = 0;
    for (let high = chunks.length; low < high; ) {
      const middle = (low + high) >> 1;
      const chunk = chunks.peek(middle) as Chunk;
      if (chunk.start + chunk.bytes.length <= start) low = middle + 1;
      else high = middle;
    }
    let gathered: Uint8Array | undefined;
    for (let chunk = chunks.peek(low); chunk && chunk.start < start + length; chunk = chunks.peek(++low)) {
      const part = chunk.bytes.subarray(Math.max(0, start - chunk.start), start + length - chunk.start);
      if (part.length === length) return part;
      gathered ??= new Uint8Array(length);
      gathered.set(part, Math.max(0, chunk.start - start));
    }
    return gathered ?? length;
  }
}
