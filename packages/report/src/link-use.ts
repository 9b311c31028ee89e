import type { LinkSeries, SavedResult } from "@packetloom/flow-monitor";

/** From when to when there was traffic, in nanoseconds. */
export type Span = readonly [start: number, end: number];

function spanOf(parts: readonly Span[]): Span | null {
  if (parts.length === 0) return null;
  return parts.reduce(([start, end], [from, to]) => [Math.min(start, from), Math.max(end, to)]);
}

/** Null if there was none. Links also carry what no flow has, such as a warm-up, but they know its time only to an interval. */
export function trafficSpan({ flows, links = [], interval = 0 as never, time }: SavedResult): Span | null {
  const ofFlows = spanOf(
    flows.flatMap(
      ({ timeFirstTxPacket: start, timeLastTxPacket: sent, timeLastRxPacket: received }): Span[] =>
        start === null ? [] : [[start, Math.max(start, sent ?? 0, received ?? 0)]],
    ),
  );
  const ofLinks = spanOf(
    links.flatMap(({ first, use }): Span[] =>
      use.length === 0
        ? []
        : [[first * interval, Math.min((first + use.length) * interval, time ?? Number.POSITIVE_INFINITY)]],
    ),
  );
  if (ofFlows === null || ofLinks === null) return ofFlows ?? ofLinks;
  const [[start, end], [linksStart, linksEnd]] = [ofFlows, ofLinks];
  return [start - linksStart >= interval ? linksStart : start, linksEnd - end > interval ? linksEnd : end];
}

/** The share of `span` in which a device was sending. */
export function meanUse(
  { first, use }: LinkSeries,
  { interval, time }: SavedResult,
  span: Span | null,
): number {
  if (!time || !interval || span === null || span[1] <= span[0]) return 0;
  const busy = use.reduce(
    (sum, share, at) => sum + share * Math.min(interval, time - (first + at) * interval),
    0,
  );
  return Math.min(1, busy / (span[1] - span[0]));
}
