import { checkInteger, type Simulator } from "@packetloom/core";
import type { Header, HeaderType } from "./header.js";
import type { TagKey } from "./tag.js";

// Both chains are immutable lists, so that a copy shares them.
interface HeaderLink {
  readonly header: Header;
  /** Kept here since reading it from headers of many classes is slow. */
  readonly size: number;
  readonly inner: HeaderLink | undefined;
}

interface TagLink {
  readonly key: TagKey<unknown>;
  readonly value: unknown;
  readonly next: TagLink | undefined;
}

/** What a packet carries behind its headers: real bytes, or only a number of bytes. */
export type Payload = Uint8Array | number;

function without(tags: TagLink | undefined, key: TagKey<unknown>): TagLink | undefined {
  if (tags === undefined) return undefined;
  return tags.key === key ? tags.next : { key: tags.key, value: tags.value, next: without(tags.next, key) };
}

/**
 * A payload behind a chain of headers, with tags. Sending a packet hands it over: layers add and
 * remove headers as it travels. To keep it as it is now, keep a {@link copy}.
 */
export class Packet {
  /** Counts from 0 in order of creation. Copies share it. */
  readonly uid: number = 0;
  #size = 0;
  #payloadSize = 0;
  #payload: Uint8Array | undefined;
  #headers: HeaderLink | undefined;
  #tags: TagLink | undefined;

  /**
   * @param origin The simulator that gives it a new uid, or anything with the uid that it is to have.
   * @param payload Bytes are not copied, and must not change afterwards.
   */
  constructor(origin: Simulator | { readonly uid: number }, payload: Payload = 0) {
    if (typeof payload === "number") {
      this.#payloadSize = checkInteger("a payload's size", payload);
    } else {
      if (!(payload instanceof Uint8Array))
        throw new TypeError("a payload is a Uint8Array or a number of bytes");
      this.#payloadSize = payload.length;
      this.#payload = payload;
    }
    this.#size = this.#payloadSize;
    this.uid = "uid" in origin ? origin.uid : origin.allocatePacketUid();
  }

  /** Headers and payload, in bytes. */
  get size(): number {
    return this.#size;
  }

  /** The payload alone, in bytes. */
  get payloadSize(): number {
    return this.#payloadSize;
  }

  /** The payload's bytes; undefined if it is only a length. */
  get payload(): Uint8Array | undefined {
    return this.#payload;
  }

  /** The headers, outermost first. */
  get headers(): Header[] {
    const headers: Header[] = [];
    for (let link = this.#headers; link !== undefined; link = link.inner) headers.push(link.header);
    return headers;
  }

  /** Puts `header` in front of the others. */
  addHeader(header: Header): void {
    const { size } = header;
    this.#headers = { header, size, inner: this.#headers };
    this.#size += size;
  }

  /** The outermost header, if it is a `type`. */
  peekHeader<H extends Header>(type: HeaderType<H>): H | undefined {
    const header = this.#headers?.header;
    return header instanceof type ? header : undefined;
  }

  /** The outermost of the headers that are a `type`, however deep it lies. */
  findHeader<H extends Header>(type: HeaderType<H>): H | undefined {
    for (let link = this.#headers; link !== undefined; link = link.inner) {
      if (link.header instanceof type) return link.header;
    }
    return undefined;
  }

  /** Takes off the outermost header and returns it. If that is not a `type`, returns undefined and changes nothing. */
  removeHeader<H extends Header>(type: HeaderType<H>): H | undefined {
    const link = this.#headers;
    if (link === undefined || !(link.header instanceof type)) return undefined;
    this.#headers = link.inner;
    this.#size -= link.size;
    return link.header;
  }

  /** Attaches `value` under `key`, in place of any earlier value. */
  setTag<T>(key: TagKey<T>, value: T): void {
    this.#tags = { key, value, next: without(this.#tags, key) };
  }

  /** The value under `key`, if there is one. */
  getTag<T>(key: TagKey<T>): T | undefined {
    for (let link = this.#tags; link !== undefined; link = link.next) {
      if (link.key === key) return link.value as T;
    }
    return undefined;
  }

  /** Detaches the value under `key`, if there is one. */
  removeTag(key: TagKey<unknown>): void {
    this.#tags = without(this.#tags, key);
  }

  /** A packet with the same uid, payload, headers and tags, which goes its own way from here. Takes constant time. */
  copy(): Packet {
    const copy = new Packet(this, this.#payload ?? this.#payloadSize);
    copy.#size = this.#size;
    copy.#headers = this.#headers;
    copy.#tags = this.#tags;
    return copy;
  }
}
