/** An error model on the receiving device of the node `at`. */
export type LossSpec = { at: string } & (
  | { model: "rate"; rate: number; unit: "packet" | "byte" | "bit"; stream?: number | undefined }
  | { model: "burst"; rate: number; minSize: number; maxSize: number; stream?: number | undefined }
  | { model: "list" | "receive-list"; packets: number[] }
  | { model: "binary" }
);

/** A link between nodes. */
export interface LinkSpec {
  between: string[];
  type: "point-to-point";
  rate: string;
  delay: string;
  /** In bytes. */
  mtu: number;
  queue: string;
  loss: LossSpec[];
}

/** A length of time: fixed, or drawn from a distribution. */
export type PeriodSpec =
  | string
  | { distribution: "uniform"; min: string; max: string }
  | { distribution: "exponential"; mean: string; bound?: string | undefined }
  | { distribution: "normal"; mean: string; deviation: string }
  | { distribution: "log-normal"; median: string; sigma: number }
  | { distribution: "pareto" | "weibull"; scale: string; shape: number; bound?: string | undefined };

/** Traffic from one node to another. Sizes are bytes of payload. */
export type FlowSpec = {
  from: string;
  to: string;
  port: number;
  start: string;
  stop?: string | undefined;
  ttl?: number | undefined;
  dscp?: number | undefined;
} & (
  | { type: "udp" | "echo"; size: number; interval: string; count?: number | undefined }
  | {
      type: "on-off";
      rate: string;
      size: number;
      onTime: PeriodSpec;
      offTime: PeriodSpec;
      bytes?: number | undefined;
    }
);

/** The flow monitor's attributes. */
export interface MonitorSpec {
  startTime: string;
  maxPerHopDelay: string;
  delayBinWidth: string;
  jitterBinWidth: string;
  /** In bytes. */
  packetSizeBinWidth: number;
  flowInterruptionsBinWidth: string;
  flowInterruptionsMinTime: string;
}

/**
 * A checked scenario with its defaults filled in. Quantities are text with a unit, as in the file,
 * so that saving this as JSON gives a scenario file.
 */
export interface Scenario {
  stop: string;
  seed: number;
  run: number;
  rng: "seedrandom" | "mrg32k3a";
  ip: 4;
  realtime: false;
  nodes: string[];
  links: LinkSpec[];
  flows: FlowSpec[];
  monitor: MonitorSpec;
}
