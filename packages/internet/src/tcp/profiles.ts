/** The defaults of {@link TcpOptions}, from which a scenario's follow too. */
export const TCP_DEFAULTS = {
  congestion: "cubic",
  buffer: 4194304,
  sack: true,
  timestamps: true,
  windowScaling: true,
  ecn: false,
  nagle: false,
  pacing: false,
  renoFriendly: true,
  initialWindow: 10,
  delayedAck: "200ms",
  minRto: "1s",
  synTimeout: "3s",
  timeWait: "4min",
  timerTick: "0s",
  slowStartAfterIdle: true,
} as const;

/** The mechanisms that the Linux profile switches on. */
export const MECHANISMS = [
  "rack",
  "tailLossProbe",
  "dsack",
  "undo",
  "frto",
  "additiveMinRto",
  "quickAcks",
  "growingBuffers",
  "windowDecay",
  "backPressure",
  "wholeSegments",
  "ackTrainExit",
  "extraAcked",
  "bursts",
] as const;

export type Mechanism = (typeof MECHANISMS)[number];

function all(isOn: boolean): Record<Mechanism, boolean> {
  return Object.fromEntries(MECHANISMS.map((name) => [name, isOn])) as Record<Mechanism, boolean>;
}

const { delayedAck, minRto, synTimeout, timeWait, timerTick } = TCP_DEFAULTS;

/** The options that each `profile` stands for. Both have the same keys. */
export const TCP_PROFILES: Readonly<Record<"default" | "linux", Readonly<Record<string, string | boolean>>>> =
  {
    default: { delayedAck, minRto, synTimeout, timeWait, timerTick, ...all(false) },
    linux: {
      delayedAck: "40ms",
      minRto: "200ms",
      synTimeout: "1s",
      timeWait: "60s",
      timerTick: "4ms",
      ...all(true),
    },
  };
