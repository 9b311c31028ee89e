import type { Path } from "./paths.js";
import { type TcpShape, UNSCALED_WINDOW } from "./tcp-shape.js";

/** Segments that the slowest link sends with no pause. They are numbered from 1. */
interface Train {
  readonly first: number;
  /** When the first leaves the sender, in nanoseconds after the handshake. */
  readonly sentAt: number;
}

/** The most payload in a segment that leaves by a link with this MTU. */
export function mssOf(shape: TcpShape, mtu: number): number {
  return Math.min(shape.mss ?? Math.min(mtu, 0xffff) - shape.headers, shape.largestWindow);
}

/**
 * Follows slow start, a round trip at a time, to the last moment at which the sender had to wait for an ACK.
 * Each acknowledged segment lets two more go (RFC 5681 §3.1), until the window is as large as the buffers.
 */
function lastTrain(segments: number, mss: number, out: Path, back: Path, shape: TcpShape): Train {
  const spacing = out.spacing(mss + shape.headers);
  const roundTrip = out.crossing(mss + shape.headers) + back.crossing(shape.headers);
  const largest = shape.largestWindow / mss;
  const initial = shape.initialWindow;
  // Where an ACK's delay ends before the next round arrives, no segment waits for that round.
  const acksPairs = shape.ackDelay > roundTrip && Math.min(largest, UNSCALED_WINDOW / mss) > 2;
  let train: Train = { first: 1, sentAt: 0 };
  let roundFirst = 1;
  // How many segments the rounds so far could hold. A buffer may hold part of one.
  let allowed = Math.min(initial, largest, UNSCALED_WINDOW / mss);
  let nextFirst = Math.ceil(allowed) + 1;
  while (nextFirst <= segments) {
    // The first segment is acknowledged at once, and then each second one: those with odd numbers.
    const trigger = acksPairs && roundFirst % 2 === 0 ? roundFirst + 1 : roundFirst;
    const sentAt = train.sentAt + (trigger - train.first) * spacing + roundTrip;
    // Windows never shrink, so once one fills the path, all later ones do.
    if (sentAt <= train.sentAt + (nextFirst - train.first) * spacing) break;
    train = { first: nextFirst, sentAt };
    const acknowledged = acksPairs && nextFirst % 2 === 1 ? nextFirst - 2 : nextFirst - 1;
    roundFirst = nextFirst;
    allowed = Math.min(initial + 2 * acknowledged, allowed + largest);
    nextFirst = Math.ceil(allowed) + 1;
  }
  return train;
}

/**
 * The nanoseconds until the last of some packets has crossed a path, if all are handed to it at once: a `leader`
 * unless its size is 0, then `count` of the size `full`, and then one of the size `last`.
 */
function trainTime(path: Path, leader: number, count: number, full: number, last: number): number {
  // When each has left the present link, with no propagation.
  let [leaderAt, firstAt, fullAt, lastAt] = [0, 0, 0, 0];
  for (let link: Path | undefined = path; link; link = link.rest) {
    const each = link.sending(full);
    if (leader > 0) leaderAt += link.sending(leader);
    firstAt = Math.max(firstAt, leaderAt) + each;
    fullAt = count === 0 ? leaderAt : Math.max(fullAt + each, firstAt + (count - 1) * each);
    lastAt = Math.max(lastAt, fullAt) + link.sending(last);
  }
  return lastAt + path.delay;
}

/**
 * The nanoseconds from a lone transfer's SYN to the arrival of its last byte, if it loses nothing and stays in slow
 * start until it fills the path.
 */
export function idleTime(bytes: number, out: Path, back: Path, shape: TcpShape): number {
  const { headers, syn } = shape;
  const mss = mssOf(shape, out.mtu);
  const segments = Math.ceil(bytes / mss);
  const { first, sentAt } = lastTrain(segments, mss, out, back, shape);
  const handshake = out.crossing(syn) + back.crossing(syn);
  const last = bytes - (segments - 1) * mss + headers;
  // The handshake's ACK goes ahead of the first segment.
  return (
    handshake + sentAt + trainTime(out, first === 1 ? headers : 0, segments - first, mss + headers, last)
  );
}
