import type { AckSample } from "./congestion/congestion-control.js";

/** An {@link AckSample} as the sender fills it in. */
export class Sample implements AckSample {
  ackedBytes = 0;
  deliveredBytes = 0;
  lostBytes = 0;
  priorInFlight = 0;
  rtt = -1;
  latestRtt = -1;
  sampledBytes = 0;
  deliveryRate = 0;
  isAppLimited = false;
  isCwndLimited = false;
  isRoundStart = false;
  isMarked = false;
  /** Whether it is a duplicate ACK as RFC 5681 §2 defines one. */
  isDuplicate = false;
  /** The timestamp that it echoes, if any. */
  echo: number | undefined;
  /** The places of the data that it reports as having arrived twice (RFC 2883); both are 0 if there is none. */
  duplicateStart = 0;
  duplicateEnd = 0;
}
