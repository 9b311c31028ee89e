/** The defaults of this package's options, from which a scenario's follow too. */
export const NETWORK_DEFAULTS = {
  queue: "100p",
  encapsulation: "dix",
  queueDisc: { limit: "1000p", ecn: true },
  red: { minThreshold: 5, maxThreshold: 15, maxProbability: 0.02, weight: 0.002 },
  coDel: { target: "5ms", interval: "100ms", flows: 1024 },
  pie: { target: "15ms", interval: "15ms", maxBurst: "150ms", alpha: 0.125, beta: 1.25 },
  burst: { minSize: 1, maxSize: 4 },
  gilbertElliott: { goodLoss: 0, badLoss: 1 },
} as const;
