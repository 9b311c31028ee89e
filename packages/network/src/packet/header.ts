/** What lies around a header as it is written. */
export interface WireContext {
  /** The header that encloses it, as a checksum may need. */
  readonly outer: Header | undefined;
  /** The packet's uid. */
  readonly uid: number;
}

/**
 * A protocol header, as an object. Copies of a packet share their headers, so a header must not
 * change once it is on a packet: remove it and add a new one. Its `toString` shows in ASCII traces.
 */
export interface Header {
  /** Its length on the wire, in bytes, with any trailer. */
  readonly size: number;
  /** How many of those bytes come after what it encloses. Default 0. */
  readonly trailerSize?: number;
  /**
   * Writes it for a capture or a real device. `bytes` runs from its first byte to the end of its
   * trailer, and what it encloses is already in place. Without this method it is written as zeros.
   */
  write?(bytes: Uint8Array, context: WireContext): void;
  /** A 32-bit number that is equal for all packets of a flow, given the next header or else the payload. */
  flowHash?(inner: Header | undefined, payload: Uint8Array | undefined): number;
  /** The same header marked as having met congestion; undefined if its sender cannot take such marks. */
  markedCongested?(): Header | undefined;
}

/** The class of a header, by which it is found on a packet. */
export type HeaderType<H extends Header> = abstract new (...args: never[]) => H;
