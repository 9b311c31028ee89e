/** The defaults of this package's options, from which a scenario's follow too. Powers are in dBm, losses in dB, lengths in metres. */
export const WIFI_DEFAULTS = {
  /** In MHz. */
  channelWidth: 20,
  streams: 1,
  txPower: 16.0206,
  noiseFigure: 7,
  sensitivity: -82,
  rateControl: "ideal",
  queue: "500p",
  queueLifetime: "500ms",
  /** In bytes: the largest MSDU, less LLC and SNAP. */
  mtu: 2296,
  /** In bytes. */
  maxAggregate: 65535,
  logDistance: { exponent: 3, referenceLoss: 46.6777 },
  /** In hertz. */
  frequency: 5.15e9,
  antennaHeight: 1.5,
  range: 250,
  nakagamiShape: 1,
} as const;
