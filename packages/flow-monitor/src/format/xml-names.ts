// ns-3's names for a flow's fields, in its order.

export const TIMES = [
  "timeFirstTxPacket",
  "timeFirstRxPacket",
  "timeLastTxPacket",
  "timeLastRxPacket",
  "delaySum",
  "jitterSum",
  "lastDelay",
  "maxDelay",
  "minDelay",
] as const;
export const COUNTERS = [
  "txBytes",
  "rxBytes",
  "txPackets",
  "rxPackets",
  "lostPackets",
  "timesForwarded",
] as const;
export const HISTOGRAMS = [
  "delayHistogram",
  "jitterHistogram",
  "packetSizeHistogram",
  "flowInterruptionsHistogram",
] as const;

/**
 * The name of a key as an XML attribute. A character that cannot stand there is written as in ISO/IEC 9075-14,
 * so `dest host` is `dest_x0020_host`. So is the first of a name that XML, or the row itself, has taken.
 */
export function toAttributeName(name: string): string {
  const escaped = name.replace(
    /^(?:[^A-Za-z_]|x(?=ml)|f(?=lowId$)|_(?=_)|c(?=onstructor$)|p(?=rototype$))|_(?=x)|[^\w.-]/gi,
    (mark) => `_x${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
  return escaped || "_x_";
}

export function fromAttributeName(name: string): string {
  return name.replace(/_x([\dA-F]{4})?_/g, (_, code?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : "",
  );
}
