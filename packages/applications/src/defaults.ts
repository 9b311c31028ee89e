/** The defaults of this package's options, from which a scenario's follow too. Sizes are bytes of payload. */
export const APPLICATION_DEFAULTS = {
  onOff: { protocol: "udp", size: 512, period: "1s" },
  ping: { size: 56, interval: "1s" },
} as const;
