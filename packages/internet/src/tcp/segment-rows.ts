// A segment is a row of numbers, not an object: a window can hold thousands, which every minor collection would copy.
export const START = 0;
export const FLAGS = 1;
export const SENT_AT = 2;
/** For a SACKed segment: how many rows on the next one that may not be SACKed is. */
export const SKIP = 3;
/** For any other, the same field has the number of its last transmission. */
export const TRANSMISSION = 3;
export const DELIVERED = 4;
export const DELIVERED_AT = 5;
export const FIRST_SENT_AT = 6;
export const ROW = 7;

export const SACKED = 1;
export const LOST = 2;
/** A retransmission of it is in flight. */
export const RESENT = 4;
export const EVER_RESENT = 8;
export const APP_LIMITED = 16;
/** It has waited through a timeout, so whenever it is acknowledged, that says nothing sure about its round trip. */
export const TIMED_OUT = 32;
