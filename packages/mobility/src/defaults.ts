/** The defaults of this package's options, from which a scenario's follow too. */
export const MOBILITY_DEFAULTS = {
  pause: "0s",
  interval: "1s",
  alpha: 0.85,
  directionDeviation: 0.5,
} as const;
