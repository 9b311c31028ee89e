import type { Percentiles } from "../result/details.js";
import { carriesData } from "../result/filter.js";
import type { HostStats, RadioStats, RoutingStats } from "../result/network.js";
import type { SavedFlow } from "../result/saved.js";
import {
  type Field,
  fairness,
  highest,
  meanOfKnown,
  rateOf,
  ratio,
  rounded,
  sum,
  sumOfKnown,
  type Total,
} from "./adding-up.js";
import type { Metric, MetricTotal, NetworkStats } from "./metric.js";
import { TRANSFER_METRICS } from "./transfer-metrics.js";

type Row = readonly [name: string, title: string, unit: Metric["unit"], group: Metric["group"]];
type Wording = Partial<Omit<MetricTotal, "of">>;

/** A metric that is read from each flow, and then added up. */
function counted(
  [name, title, unit, group]: Row,
  field: Field,
  addUp: (field: Field) => Total,
  wording: Wording = {},
): Metric {
  return {
    name,
    title,
    unit,
    group,
    read: (flow) => (field(flow) as number | undefined) ?? null,
    total: { name, title, ...wording, of: addUp(field) },
  };
}

/** A metric that is worked out in one way for one flow and for several. */
function derived(row: Row, total: Total, wording: Wording = {}): Metric {
  return counted(
    row,
    (flow) => total([flow]),
    () => total,
    wording,
  );
}

function ofSeveral(row: Row, total: Total, wording: Wording = {}): Metric {
  return { ...derived(row, total, wording), read: undefined };
}

function ofRouting(
  [name, title, unit, group]: Row,
  of: (routing: RoutingStats, flows: readonly SavedFlow[]) => number | null,
  wording: Wording = {},
): Metric {
  return {
    name,
    title,
    unit,
    group,
    total: {
      name,
      title,
      ...wording,
      of: (flows, network) => (network?.routing ? of(network.routing, flows) : null),
    },
  };
}

function ofRadios(
  [name, title, unit, group]: Row,
  readRadio: (radio: RadioStats) => number,
  add: (a: number, b: number) => number,
  wording: Wording = {},
): Metric {
  const of: MetricTotal["of"] = (_, network) =>
    network?.radios?.reduce((total, radio) => add(total, readRadio(radio)), 0) ?? null;
  return { name, title, unit, group, readRadio, total: { name, title, ...wording, of } };
}

/** Sweeps have no real hosts, so these need no total. */
function ofHosts(name: Exclude<keyof HostStats, "node" | "device">, title: string): Metric {
  return { name, title, unit: "packets", group: "host", readHost: (host) => host[name] };
}

const plus = (a: number, b: number): number => a + b;
const OF_SENT = { atMost: "txPackets" } as const;
const NEEDS_SENT = { whyMissing: "nothing was sent" } as const;
const NEEDS_RECEIVED = { whyMissing: "too few packets were received" } as const;
const NEEDS_TCP = {
  whyMissing: "no TCP connection was counted, or an earlier version saved the run",
} as const;

function percentiles(of: "delay" | "jitter"): Metric[] {
  const capitalised = of === "delay" ? "Delay" : "Jitter";
  const ranks: Record<keyof Percentiles, string> = { p50: "p50", p95: "p95", p99: "p99", p999: "p99.9" };
  return (Object.entries(ranks) as [keyof Percentiles, string][]).map(([key, rank]) =>
    counted(
      [of + key.toUpperCase(), `${capitalised} ${rank}`, "time", "details"],
      (flow) => flow.details?.[of]?.[key],
      highest,
      {
        ...NEEDS_RECEIVED,
        name: `worst${capitalised}${key.toUpperCase()}`,
        title: `Worst ${rank} ${of}`,
      },
    ),
  );
}

/** ns-3's files do not say what became of the packets that were neither received nor lost. */
export function unaccountedPackets({
  txPackets,
  rxPackets,
  lostPackets,
  inFlightPackets,
}: SavedFlow): number {
  return Math.max(0, txPackets - rxPackets - (lostPackets ?? 0) - (inFlightPackets ?? 0));
}

/** 1 or 0 for a TCP transfer, and null for other flows. */
function isFinished(flow: SavedFlow): number | null {
  const { key, tcp, details } = flow;
  if (key.protocol !== 6 || !carriesData(flow) || !(tcp || typeof details?.usefulBytes === "number"))
    return null;
  return Number(tcp?.outcome === "finished" || typeof details?.completionTime === "number");
}

const sent = sum((flow) => flow.txPackets);
const received = sum((flow) => flow.rxPackets);
const throughput = rateOf((flow) => flow.rxBytes);
const goodput = rateOf((flow) => flow.details?.usefulBytes);

/** Every statistic that the terminal, CSV, the page and sweeps show, in the order of their columns. */
export const METRICS: readonly Metric[] = [
  counted(["txPackets", "Sent", "packets", "main"], (flow) => flow.txPackets, sum),
  counted(["rxPackets", "Received", "packets", "main"], (flow) => flow.rxPackets, sum, OF_SENT),
  counted(["lostPackets", "Lost", "packets", "main"], (flow) => flow.lostPackets, sum, OF_SENT),
  counted(["inFlightPackets", "In flight", "packets", "main"], (flow) => flow.inFlightPackets, sum, OF_SENT),
  counted(["unaccountedPackets", "Unaccounted", "packets", "unaccounted"], unaccountedPackets, sum, OF_SENT),
  derived(["deliveryRatio", "Delivered", "share", "unaccounted"], ratio(received, sent), NEEDS_SENT),
  derived(
    ["lossRatio", "Loss", "share", "main"],
    ratio(
      sum((flow) => flow.lostPackets),
      sent,
    ),
    NEEDS_SENT,
  ),
  derived(["throughput", "Throughput", "rate", "main"], throughput),
  derived(
    ["goodput", "Goodput", "rate", "details"],
    // Without details, the zeros of flows that received nothing would be the only values in a mean.
    (flows) => (flows.every(({ details }) => details) ? goodput(flows) : null),
  ),
  derived(
    ["meanDelay", "Delay", "time", "main"],
    rounded(
      ratio(
        sum((flow) => flow.delaySum),
        received,
      ),
    ),
    { ...NEEDS_RECEIVED, title: "Mean delay" },
  ),
  ...percentiles("delay"),
  derived(
    ["meanJitter", "Jitter", "time", "main"],
    rounded(
      ratio(
        sum((flow) => flow.jitterSum),
        sum((flow) => Math.max(0, flow.rxPackets - 1)),
      ),
    ),
    { ...NEEDS_RECEIVED, title: "Mean jitter" },
  ),
  ...percentiles("jitter"),
  counted(["usefulBytes", "Useful bytes", "bytes", "more"], (flow) => flow.details?.usefulBytes, sum),
  counted(
    ["completionTime", "Done in", "time", "details"],
    (flow) => flow.details?.completionTime,
    (field) => rounded(meanOfKnown(field)),
    {
      name: "meanCompletionTime",
      title: "Mean completion time",
      whyMissing:
        "nothing arrived or nothing had finished, so the mean flatters; if transfers need more time, give the scenario a later stop",
    },
  ),
  ofSeveral(["finishedRatio", "Transfers finished", "share", "details"], meanOfKnown(isFinished), NEEDS_TCP),
  counted(
    ["reorderedPackets", "Reordered", "packets", "details"],
    (flow) => flow.details?.reorderedPackets,
    sum,
    OF_SENT,
  ),
  counted(
    ["lossBursts", "Loss bursts", "number", "more"],
    ({ details }) => details?.lossBursts.reduce((total, { count }) => total + count, 0),
    sum,
  ),
  counted(
    ["longestLossBurst", "Longest burst", "packets", "details"],
    ({ details }) => details && (details.lossBursts.at(-1)?.length ?? 0),
    highest,
    { ...OF_SENT, ...NEEDS_SENT },
  ),
  counted(
    ["retransmissions", "Retransmitted", "packets", "tcp"],
    (flow) => flow.tcp?.retransmissions,
    sumOfKnown,
    NEEDS_TCP,
  ),
  counted(["timeouts", "Timeouts", "number", "tcp"], (flow) => flow.tcp?.timeouts, sumOfKnown, NEEDS_TCP),
  {
    name: "outcome",
    title: "Outcome",
    unit: undefined,
    group: "tcp",
    read: (flow) => flow.tcp?.outcome ?? null,
  },
  ofSeveral(
    ["fairness", "Jain's fairness", "number", "details"],
    fairness((flow) => throughput([flow])),
    NEEDS_RECEIVED,
  ),
  ofRouting(["routingPackets", "Routing packets", "packets", "routing"], ({ packets }) => packets),
  ofRouting(["routingBytes", "Routing bytes", "bytes", "routing"], ({ bytes }) => bytes),
  ofRouting(
    ["routingOverhead", "Routing packets per packet delivered", "number", "routing"],
    ({ packets }, flows) => ratio(() => packets, received)(flows),
    NEEDS_RECEIVED,
  ),
  ofRouting(["malformedRoutingPackets", "Malformed", "packets", "routing"], ({ malformed }) => malformed, {
    title: "Malformed routing packets",
  }),
  ofRadios(["transmissions", "Transmissions", "number", "radio"], (radio) => radio.transmissions, plus),
  ofRadios(["airtime", "Airtime", "time", "radio"], (radio) => radio.airtime, plus),
  ofRadios(["airtimeShare", "Of the time", "share", "radio"], (radio) => radio.airtimeShare, Math.max, {
    name: "busiestAirtimeShare",
    title: "Airtime of the busiest radio",
  }),
  ofRadios(["retries", "Retries", "number", "radio"], (radio) => radio.retries, plus),
  ofRadios(
    ["failedReceptions", "Failed receptions", "number", "radio"],
    (radio) => radio.failedReceptions,
    plus,
  ),
  counted(["duplicatePackets", "Duplicates", "packets", "details"], (flow) => flow.duplicatePackets, sum, {
    whyMissing: "an earlier version saved the run",
  }),
  ofHosts("framesIn", "Frames in"),
  ofHosts("framesOut", "Frames out"),
  ofHosts("kernelDrops", "Dropped by kernel"),
  ofHosts("readQueueDrops", "Dropped in read queue"),
  ofHosts("badFrames", "Bad frames"),
  ofHosts("failedWrites", "Failed writes"),
  ...TRANSFER_METRICS,
];

/** Adds up every metric over some flows, by the names of their totals. To leave out ACKs, filter with `carriesData` first. Pass the result as `network` for those of routing, radios and transfers. */
export function totalMetrics(
  flows: readonly SavedFlow[],
  network?: NetworkStats,
): Record<string, number | null> {
  return Object.fromEntries(
    METRICS.flatMap(({ total }) => (total ? [[total.name, total.of(flows, network)]] : [])),
  );
}
