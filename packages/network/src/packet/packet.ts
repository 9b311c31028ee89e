import { checkInteger, type Simulator } from "@packetloom/core";
import type { Header, HeaderType } from "./header.js";
import type { TagKey } from "./tag.js";

// Headers and tags past those held in the packet itself are immutable lists, so that a copy shares them.
interface HeaderLink {
  readonly header: Header;
  readonly inner: HeaderLink | undefined;
}

interface TagLink {
  readonly key: TagKey<unknown>;
  readonly value: unknown;
  readonly next: TagLink | undefined;
}

/** What a packet carries behind its headers: real bytes, or only a number of bytes. */
export type Payload = Uint8Array | number;

/** @internal A packet in a queue's list, or a stand-in for one that is in such a list already. */
export type QueuePlace = Packet | { readonly packet: Packet; nextInQueue: QueuePlace | null };

/** About what the headers before a payload take. Saving so little is not worth a copy. */
const SPARE_BYTES = 128;

function without(tags: TagLink | undefined, key: TagKey<unknown>): TagLink | undefined {
  if (tags === undefined) return undefined;
  return tags.key === key ? tags.next : { key: tags.key, value: tags.value, next: without(tags.next, key) };
}

function isA<H extends Header>(header: Header, type: HeaderType<H>): header is H {
  // With many classes at one call site, `instanceof` is a slow call.
  return header.constructor === type || header instanceof type;
}

/**
 * A payload behind a chain of headers, with tags. Sending a packet hands it over: layers add and
 * remove headers as it travels. To keep it as it is now, keep a {@link copy}.
 */
export class Packet {
  /** @internal A delay line keeps its list in its frames. */
  nextInLine: Packet | undefined;
  /** @internal How long after the frame before it in line it arrives. Unlike a time of day, that mostly needs no box. */
  arrivalGap: number | undefined;
  /** @internal Negative unless it is on a delay line. */
  arrivalSequence = -1;
  /** @internal So does a drop-tail queue. Undefined unless it is in one, and null if it is the last there. */
  nextInQueue: QueuePlace | null | undefined;
  /** For the network layer alone: what it has noted to speed the packet through its next node. */
  routingNote: unknown;
  #size = 0;
  // Three headers and a tag are held in place. With a list cell for each, a packet in flight was ten
  // objects, and the cache misses and collection of those took over half of a run.
  #outer: Header | undefined;
  #middle: Header | undefined;
  #inner: Header | undefined;
  #deeper: HeaderLink | undefined;
  #tagKey: TagKey<unknown> | undefined;
  #tagValue: unknown;
  // A hop reads nothing from here on.
  #moreTags: TagLink | undefined;
  #payload: Payload;
  /** Counts from 0 in order of creation. Copies share it. */
  readonly uid: number = 0;

  /**
   * @param origin The simulator that gives it a new uid, or anything with the uid that it is to have.
   * @param payload Bytes are not copied, and must not change afterwards.
   */
  constructor(origin: Simulator | { readonly uid: number }, payload: Payload = 0) {
    if (typeof payload === "number") checkInteger("a payload's size", payload);
    else if (!(payload instanceof Uint8Array))
      throw new TypeError("a payload is a Uint8Array or a number of bytes");
    this.#payload = payload;
    this.#size = this.payloadSize;
    this.uid = (origin as Packet).uid ?? (origin as Simulator).allocatePacketUid();
  }

  /** Headers and payload, in bytes. */
  get size(): number {
    return this.#size;
  }

  /** The payload alone, in bytes. */
  get payloadSize(): number {
    return typeof this.#payload === "number" ? this.#payload : this.#payload.length;
  }

  /** The payload's bytes; undefined if it is only a length. */
  get payload(): Uint8Array | undefined {
    return typeof this.#payload === "number" ? undefined : this.#payload;
  }

  /** The headers, outermost first. */
  get headers(): Header[] {
    const headers: Header[] = [];
    if (this.#outer !== undefined) headers.push(this.#outer);
    if (this.#middle !== undefined) headers.push(this.#middle);
    if (this.#inner !== undefined) headers.push(this.#inner);
    for (let link = this.#deeper; link !== undefined; link = link.inner) headers.push(link.header);
    return headers;
  }

  /** Whether it has any header. A packet from a real device has none, until each layer decodes its own. */
  get hasHeaders(): boolean {
    return this.#outer !== undefined;
  }

  /** The outermost header, of whatever class. */
  get outerHeader(): Header | undefined {
    return this.#outer;
  }

  /** Puts `header` in front of the others. */
  addHeader(header: Header): void {
    if (this.#inner !== undefined) this.#deeper = { header: this.#inner, inner: this.#deeper };
    this.#inner = this.#middle;
    this.#middle = this.#outer;
    this.#outer = header;
    this.#size += header.size;
  }

  /** The outermost header, if it is a `type`. */
  peekHeader<H extends Header>(type: HeaderType<H>): H | undefined {
    const header = this.#outer;
    return header !== undefined && isA(header, type) ? header : undefined;
  }

  /** The outermost of the headers that are a `type`, however deep it lies. */
  findHeader<H extends Header>(type: HeaderType<H>): H | undefined {
    if (this.#outer !== undefined && isA(this.#outer, type)) return this.#outer;
    if (this.#middle !== undefined && isA(this.#middle, type)) return this.#middle;
    return this.#inner && this.headers.find((header) => isA(header, type));
  }

  /** Takes off the outermost header and returns it. If that is not a `type`, returns undefined and changes nothing. */
  removeHeader<H extends Header>(type: HeaderType<H>): H | undefined {
    const header = this.#outer;
    if (header === undefined || !isA(header, type)) return undefined;
    this.#outer = this.#middle;
    this.#middle = this.#inner;
    this.#inner = this.#deeper?.header;
    this.#deeper = this.#deeper?.inner;
    this.#size -= header.size;
    return header;
  }

  /** Replaces its headers and payload with `payload`. The uid and the tags stay. */
  setContents(payload: Payload): void {
    this.#outer = this.#middle = this.#inner = this.#deeper = undefined;
    this.#payload = payload;
    this.#size = this.payloadSize;
  }

  /** Copies its payload if that is a part of a larger buffer, as it is in a packet from a real device. Call it before you keep a packet for long. */
  compact(): void {
    const { payload } = this;
    if (payload !== undefined && payload.buffer.byteLength > payload.length + SPARE_BYTES)
      this.#payload = new Uint8Array(payload);
  }

  /**
   * Its bytes on the wire, with valid checksums, and zeros for a payload that is only a length. They must not be changed.
   * @param outer A header that has been taken off, for checksums that cover a part of it.
   */
  toBytes(outer?: Header): Uint8Array {
    if (this.#outer === undefined && typeof this.#payload !== "number") return this.#payload;
    const bytes = new Uint8Array(this.#size);
    this.writeTo(bytes, outer);
    return bytes;
  }

  /** Like {@link toBytes}, into `target`, which has the packet's size. */
  writeTo(target: Uint8Array, outer?: Header): void {
    const { headers, uid } = this;
    let start = 0;
    for (const { size, trailerSize = 0 } of headers) start += size - trailerSize;
    let end = start + this.payloadSize;
    if (typeof this.#payload === "number") {
      target.fill(0);
    } else {
      // For so few bytes, a loop is quicker than calling `fill`.
      for (let at = 0; at < start; at++) target[at] = 0;
      for (let at = end; at < this.#size; at++) target[at] = 0;
      target.set(this.#payload, start);
    }
    for (let depth = headers.length - 1; depth >= 0; depth--) {
      const header = headers[depth] as Header;
      start -= header.size - (header.trailerSize ?? 0);
      end += header.trailerSize ?? 0;
      const own = end - start === target.length ? target : target.subarray(start, end);
      header.write?.(own, { outer: depth > 0 ? headers[depth - 1] : outer, uid });
    }
  }

  /**
   * A 32-bit number that is equal for all packets of a flow; 0 if the outermost header cannot tell.
   * @param outer A header that has been taken off, to be asked in its place.
   */
  flowHash(outer?: Header): number {
    if (outer !== undefined) return outer.flowHash?.(this.#outer, this.payload) ?? 0;
    return this.#outer?.flowHash?.(this.#middle, this.payload) ?? 0;
  }

  /** Marks it as having met congestion (ECN). Returns false if its sender cannot take such marks. */
  markCongested(): boolean {
    const marked = this.#outer?.markedCongested?.();
    if (marked !== undefined) this.#outer = marked;
    return marked !== undefined;
  }

  /** Its uid, size and headers, on one line. */
  toString(): string {
    const describe = (header: Header): string =>
      header.toString === Object.prototype.toString ? header.constructor.name : String(header);
    return [`uid ${this.uid}, ${this.#size} bytes`, ...this.headers.map(describe)].join(" | ");
  }

  /** Attaches `value` under `key`, in place of any earlier value. */
  setTag<T>(key: TagKey<T>, value: T): void {
    if (this.#tagKey === undefined || this.#tagKey === key) {
      this.#tagKey = key;
      this.#tagValue = value;
    } else {
      this.#moreTags = { key, value, next: without(this.#moreTags, key) };
    }
  }

  /** The value under `key`, if there is one. */
  getTag<T>(key: TagKey<T>): T | undefined {
    if (this.#tagKey === key) return this.#tagValue as T | undefined;
    for (let link = this.#moreTags; link !== undefined; link = link.next) {
      if (link.key === key) return link.value as T;
    }
    return undefined;
  }

  /** Detaches the value under `key`, if there is one. */
  removeTag(key: TagKey<unknown>): void {
    if (this.#tagKey === key) this.#tagValue = undefined;
    else this.#moreTags = without(this.#moreTags, key);
  }

  /** A packet with the same uid, payload, headers and tags, which goes its own way from here. Takes constant time. */
  copy(): Packet {
    const copy = new Packet(this, this.#payload);
    copy.routingNote = this.routingNote;
    copy.#size = this.#size;
    copy.#outer = this.#outer;
    copy.#middle = this.#middle;
    copy.#inner = this.#inner;
    copy.#deeper = this.#deeper;
    copy.#tagKey = this.#tagKey;
    copy.#tagValue = this.#tagValue;
    copy.#moreTags = this.#moreTags;
    return copy;
  }
}
