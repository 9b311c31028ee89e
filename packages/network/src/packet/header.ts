/**
 * A protocol header, as an object. Copies of a packet share their headers, so a header must not
 * change once it is on a packet: remove it and add a new one.
 */
export interface Header {
  /** Its length on the wire, in bytes. */
  readonly size: number;
}

/** The class of a header, by which it is found on a packet. */
export type HeaderType<H extends Header> = abstract new (...args: never[]) => H;
