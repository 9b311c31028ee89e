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
