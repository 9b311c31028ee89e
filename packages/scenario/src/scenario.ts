import type { ModelName } from "./plugin/plugin.js";

/** A span of time since the simulation began. Without `stop` it has no end. */
export interface SpanSpec {
  start: string;
  stop?: string | undefined;
}

/** An error model on the receiving device of the node `at`. */
export type LossSpec = { at: string } & (
  | { model: "rate"; rate: number; unit: "packet" | "byte" | "bit"; stream?: number | undefined }
  | { model: "burst"; rate: number; minSize: number; maxSize: number; stream?: number | undefined }
  | { model: "list" | "receive-list"; packets: number[] }
  | { model: "binary" }
  | { model: ModelName }
  | {
      model: "gilbert-elliott";
      goodToBad: number;
      badToGood: number;
      goodLoss: number;
      badLoss: number;
      stream?: number | undefined;
    }
  | { model: "outage"; periods: SpanSpec[] }
  | { model: "bit-flip"; rate: number; stream?: number | undefined }
);

/** A queue disc on each device of a link. */
export type QueueDiscSpec =
  | { type: ModelName }
  | ({ limit: string } & (
      | { type: "fifo" }
      | {
          type: "red";
          ecn: boolean;
          minThreshold: number;
          maxThreshold: number;
          maxProbability: number;
          weight: number;
          gentle?: boolean | undefined;
        }
      | {
          type: "pie";
          ecn: boolean;
          target: string;
          interval: string;
          maxBurst: string;
          alpha: number;
          beta: number;
        }
      | { type: "codel"; ecn: boolean; target: string; interval: string }
      | {
          type: "fq-codel";
          ecn: boolean;
          target: string;
          interval: string;
          flows: number;
          quantum?: number | undefined;
        }
    ));

/** What every kind of link has. */
export interface LinkBase {
  between: string[];
  loss: LossSpec[];
  /** When the link is down or, with `at`, only that node's interface. */
  down: (SpanSpec & { at?: string | undefined })[];
}

/** A link with devices of its own. */
export type WireSpec = LinkBase & {
  rate: string;
  delay: string;
  /** In bytes. */
  mtu: number;
  queue: string;
  qdisc?: QueueDiscSpec | undefined;
  metric: number;
} & ({ type: "point-to-point" } | { type: ModelName } | { type: "csma"; encapsulation: "dix" | "llc" });

/** A link that carries IP in UDP over other links. */
export type TunnelSpec = LinkBase & { type: "tunnel"; port: number; mtu?: number | undefined };

/** A link between nodes. */
export type LinkSpec = WireSpec | TunnelSpec;

/** Joins a node to the outside. Addresses have a prefix length, and come singly or as one of each IP version. */
export interface HostSpec {
  node: string;
  via: "tap" | "emu" | "planetlab";
  /** The name of the host's interface. */
  device?: string | undefined;
  /** The node's. A bridge has none. */
  address?: string | string[] | undefined;
  /** That of the kernel's end of a TAP. */
  hostAddress?: string | string[] | undefined;
  /** The real router to which all unknown destinations go. */
  gateway?: string | undefined;
  /** The node's MAC address. */
  mac?: string | undefined;
  /** In bytes. */
  mtu?: number | undefined;
  pi?: boolean | undefined;
  rxQueueSize: number;
  vsysFolder?: string | undefined;
}

/** A static route on the node `at`, to the node `to`, through the neighbour `via`. */
export interface RouteSpec {
  at: string;
  to: string;
  via: string;
}

/** Where a node is on the Earth. */
export interface CoordinatesSpec {
  /** Its name. */
  node: string;
  /** In degrees north, from -90 to 90. */
  latitude: number;
  /** In degrees east, from -180 to 180. */
  longitude: number;
}

/** One kind of thing that was assumed about a topology file. */
export interface AssumptionSpec {
  /** That of its warning. */
  code: string;
  /** The first case. */
  message: string;
  /** How many cases there are. */
  count: number;
}

/** A congestion control by name, or a plug-in's with its options. */
export type CongestionSpec = string | { type: ModelName };

/** A routing protocol with its options, on the nodes `at` or else on all. It comes before all other routes. */
export interface RoutingSpec {
  type: ModelName;
  at?: string[] | undefined;
}

/** A length of time: fixed, or drawn from a distribution. */
export type PeriodSpec =
  | string
  | { distribution: "uniform"; min: string; max: string }
  | { distribution: "exponential"; mean: string; bound?: string | undefined }
  | { distribution: "normal"; mean: string; deviation: string }
  | { distribution: "log-normal"; median: string; sigma: number }
  | { distribution: "pareto" | "weibull"; scale: string; shape: number; bound?: string | undefined };

/** What every kind of flow has. */
export interface FlowBase {
  from: string;
  start: string;
  stop?: string | undefined;
  /** The IP version, where the scenario has both. */
  ip?: 4 | 6 | undefined;
  ttl?: number | undefined;
  dscp?: number | undefined;
  dontFragment?: boolean | undefined;
}

/** Traffic from one node to another, or to a group on its link. Sizes are bytes of payload. */
export type FlowSpec = FlowBase &
  (
    | {
        type: "udp" | "echo";
        to: string;
        port: number;
        size: number;
        interval: string;
        count?: number | undefined;
        /** Of payload. With this or the next, `interval` is only the typical one. */
        rate?: string | undefined;
        /** What each interval is drawn from. A file gives it as `interval`. */
        intervalDistribution?: Exclude<PeriodSpec, string> | undefined;
      }
    | {
        type: "broadcast" | "multicast";
        to: string[];
        port: number;
        group?: string | undefined;
        size: number;
        interval: string;
        count?: number | undefined;
        /** Of payload. With this or the next, `interval` is only the typical one. */
        rate?: string | undefined;
        /** What each interval is drawn from. A file gives it as `interval`. */
        intervalDistribution?: Exclude<PeriodSpec, string> | undefined;
      }
    | {
        type: "tcp";
        to: string;
        port: number;
        bytes: number;
        congestion: CongestionSpec;
        /** In place of the scenario's values. */
        tcp?: Partial<TcpSpec> | undefined;
        discardAtStop?: boolean | undefined;
        interval?: string | undefined;
        count?: number | undefined;
      }
    | {
        type: "on-off";
        to: string;
        port: number;
        protocol: "udp" | "tcp";
        congestion?: CongestionSpec | undefined;
        /** In place of the scenario's values. */
        tcp?: Partial<TcpSpec> | undefined;
        discardAtStop?: boolean | undefined;
        rate: string;
        size: number;
        onTime: PeriodSpec;
        offTime: PeriodSpec;
        bytes?: number | undefined;
      }
    | { type: ModelName; to: string; port: number }
    | { type: "ping"; to: string; size: number; interval: string; count?: number | undefined }
  );

/** How all TCP connections behave. */
export interface TcpSpec {
  /** In bytes. Absent only with both IP versions, where each has its own default. */
  mss?: number | undefined;
  /** In bytes, each way. */
  buffer: number;
  sack: boolean;
  timestamps: boolean;
  windowScaling: boolean;
  minRto: string;
  ecn: boolean;
  pacing: boolean;
  nagle: boolean;
  delayedAck: string;
  /** Whether CUBIC grows at least as fast as Reno would. */
  renoFriendly: boolean;
  /** In segments. */
  initialWindow: number;
  /** Where it is given, the keys that it stands for are written out too. */
  profile?: "default" | "linux" | undefined;
  synTimeout?: string | undefined;
  timeWait?: string | undefined;
  timerTick?: string | undefined;
  slowStartAfterIdle?: boolean | undefined;
  rack?: boolean | undefined;
  tailLossProbe?: boolean | undefined;
  dsack?: boolean | undefined;
  undo?: boolean | undefined;
  frto?: boolean | undefined;
  additiveMinRto?: boolean | undefined;
  quickAcks?: boolean | undefined;
  growingBuffers?: boolean | undefined;
  windowDecay?: boolean | undefined;
  backPressure?: boolean | undefined;
  wholeSegments?: boolean | undefined;
  ackTrainExit?: boolean | undefined;
  extraAcked?: boolean | undefined;
  bursts?: boolean | undefined;
}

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
  details: boolean;
  /** Of the time series, if there are to be any. */
  interval?: string | undefined;
  /** If the time series are to fit the traffic, the most intervals that this may span. */
  mostIntervals?: number | undefined;
  icmp: boolean;
  groups: boolean;
  maxOutsideFlows?: number | undefined;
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
  ip: 4 | 6 | "dual";
  /** Whether it keeps pace with the wall clock, and how far it may fall behind. */
  realtime: boolean | { hardLimit: string };
  ecmp: boolean;
  nodes: string[];
  /** The nodes that switch frames between their links. */
  bridges: string[];
  links: LinkSpec[];
  /** Where nodes are on a map, as a topology file gave it. They change no delay. */
  coordinates?: CoordinatesSpec[] | undefined;
  /** What was assumed about a topology file. Each run repeats it as warnings. */
  assumptions?: AssumptionSpec[] | undefined;
  hosts: HostSpec[];
  routes: RouteSpec[];
  routing: RoutingSpec[];
  /** Packages or paths, as in the file. */
  plugins: string[];
  // Those of the types `workload`, `incast` and `replay` are here too, with keys of their own, and may lack `from` and `to`.
  flows: FlowSpec[];
  tcp: TcpSpec;
  monitor: MonitorSpec;
}
