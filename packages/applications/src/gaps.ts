import {
  checkPositive,
  type DataRateLike,
  MAX_TIME,
  type RandomStream,
  RandomVariable,
  type Time,
  type TimeLike,
  toDataRate,
  toTime,
} from "@packetloom/core";

/** How a source spaces its packets: by one of these. */
export interface Spacing {
  /** The time from one datagram to the next, or a random variable in seconds. With that, the first waits too. */
  readonly interval?: TimeLike | RandomVariable | undefined;
  /** The rate of payload, in place of `interval`. */
  readonly rate?: DataRateLike | undefined;
}

/** Gives the nanoseconds from `now` to a source's next packet. */
export type NextGap = (now: Time) => Time;

/** @param size The payload of each packet, in bytes. */
export function gapsFor({ interval, rate }: Spacing, size: number, openStream: () => RandomStream): NextGap {
  if (interval instanceof RandomVariable) {
    let stream: RandomStream | undefined;
    return (now) => {
      stream ??= openStream();
      // A gap lasts a nanosecond at least, so that time moves; a heavy tail may reach past the end of time.
      return Math.min(Math.max(1, Math.round(1e9 * interval.sample(stream))), MAX_TIME - now) as Time;
    };
  }
  if (interval !== undefined) {
    const gap = checkPositive("interval", toTime(interval)) as Time;
    return () => gap;
  }
  if (rate === undefined)
    throw new RangeError('give an interval, such as "10ms", or a rate, such as "2Mbps"');
  const exact = (checkPositive("with a rate, the size", size) * 8e9) / toDataRate(rate);
  // What rounding takes from one gap goes to the next, so that the rate holds over many.
  let owed = 0;
  return () => {
    owed += exact;
    const gap = Math.max(0, Math.round(owed));
    owed -= gap;
    return gap as Time;
  };
}
