import { formatTime } from "@packetloom/core";
import {
  type LinkSeries,
  labelFlow,
  METRICS,
  type SavedFlow,
  type SavedResult,
} from "@packetloom/flow-monitor";
import { FEW_FLOWS } from "./flow-list.js";
import { meanUse, trafficSpan } from "./link-use.js";
import { overviewOf } from "./overview.js";
import type { FlowCurves, ResultData, Track } from "./page-data.js";
import { hostTable, lossTable, pingTable, radioTable, workloadTables } from "./tables.js";
import { topologyOf } from "./topology.js";
import { isTraffic } from "./traffic.js";

/** This keeps a page to about 15 MB. The largest flows get their curves first. */
const MOST_POINTS = 2_000_000;
/** More lines of links than this hide each other. */
const MOST_LINES = 3;
/** More steps of a distribution than this cannot be seen. */
const MOST_STEPS = 2000;
const MOST_WARNINGS = 20;

/** The totals that stand at the top. Those that are optional are left out where they are unknown or say nothing. */
const TILES = [
  "txPackets",
  "deliveryRatio",
  "lossRatio",
  "throughput",
  "goodput",
  "meanDelay",
  "worstDelayP99",
  "fairness",
];

const TILE_TITLES: Readonly<Record<string, string>> = {
  txPackets: "Packets sent",
  routingOverhead: "Routing packets per delivery",
};

const TRANSFER_TILES = ["transfers", "unfinishedTransfers", "failedTransfers"];

function tilesOf(flows: readonly SavedFlow[], result: SavedResult): ResultData["totals"] {
  return METRICS.flatMap(({ unit, total }) => {
    if (total === undefined) return [];
    const { name, title, of } = total;
    const isOptional = ["unaccountedPackets", "finishedRatio", "routingOverhead"].includes(name);
    if (!isOptional && !TILES.includes(name)) return [];
    const value = of(flows, result);
    const isSilent = name === "unaccountedPackets" ? !value : value === null;
    return isOptional && isSilent ? [] : [{ title: TILE_TITLES[name] ?? title, unit, value }];
  });
}

function transferTilesOf(result: SavedResult): ResultData["totals"] {
  return METRICS.flatMap(({ name, title, total }) => {
    const value = TRANSFER_TILES.includes(name) ? total?.of([], result) : null;
    return value ? [{ title, unit: "packets" as const, value }] : [];
  });
}

function rounded(values: Track["values"]): (number | null)[] {
  return values.map((value) => value && Number(value.toPrecision(5)));
}

function distributionOf({
  series,
  delayHistogram: histogram,
  rxPackets,
}: SavedFlow): FlowCurves["distribution"] {
  if (series?.delayDistribution.length)
    return series.delayDistribution.map((delay, percent) => [delay, percent / 100]);
  const width = 1e9 * (histogram?.binWidth ?? 0);
  const bins = histogram?.bins ?? [];
  const stride = Math.ceil(bins.length / MOST_STEPS);
  let below = 0;
  return bins.flatMap(({ index, count }, at): [number, number][] => {
    below += count;
    if ((bins.length - 1 - at) % stride !== 0) return [];
    return [
      [Math.round(index * width), (below - count) / rxPackets],
      [Math.round((index + 1) * width), below / rxPackets],
    ];
  });
}

function curvesOf(largestFirst: readonly SavedFlow[]): Record<number, FlowCurves> {
  const curves: Record<number, FlowCurves> = {};
  let points = 0;
  for (const flow of largestFirst) {
    if (points > MOST_POINTS) break;
    const { from, to } = labelFlow(flow);
    const { series } = flow;
    const distribution = distributionOf(flow);
    const tracks = series && {
      throughput: rounded(series.throughput),
      delay: rounded(series.delay),
      cwnd: series.cwnd,
      lostPackets: series.lostPackets,
    };
    curves[flow.flowId] = {
      label: `${flow.flowId}: ${from} → ${to}`,
      first: series?.first ?? 0,
      tracks: tracks ?? {},
      distribution,
    };
    points += 4 * (series?.throughput.length ?? 0) + 2 * distribution.length;
  }
  return curves;
}

function topLinks(
  { links = [] }: SavedResult,
  field: "use" | "queue",
  score: (link: LinkSeries) => number,
): Track[] {
  return links
    .map((link) => ({ link, points: score(link) }))
    .filter(({ points }) => points > 0)
    .sort((a, b) => b.points - a.points)
    .slice(0, MOST_LINES)
    .map(({ link }) => ({
      label: `${link.node} → ${link.peers.length === 1 ? link.peers[0] : "LAN"}`,
      first: link.first,
      values: rounded(link[field]),
    }));
}

export function resultData(result: SavedResult, name: string, given: readonly string[]): ResultData {
  const warnings = [...new Set([...(result.warnings ?? []).map(({ message }) => message), ...given])];
  const { seed, run, rng, time } = result;
  const dataFlows = result.flows.filter(isTraffic);
  const span = trafficSpan(result);

  return {
    name,
    about:
      time === null
        ? "The file does not hold the seed or the length of the run."
        : `${formatTime(time, 6)} simulated, with seed ${seed}, run ${run} and the generator ${rng}.`,
    warnings: [
      ...(result.partial ? ["The run was interrupted, so these results are partial."] : []),
      ...warnings.slice(0, MOST_WARNINGS),
      ...(warnings.length > MOST_WARNINGS ? [`and ${warnings.length - MOST_WARNINGS} more`] : []),
    ],
    totals: [
      ...transferTilesOf(result),
      ...(result.workloads && result.flows.length === 0
        ? []
        : [
            { title: "Flows with data", unit: "packets", value: dataFlows.length } as const,
            ...tilesOf(dataFlows, result),
          ]),
    ],
    topology: topologyOf(result, span),
    end: time,
    span,
    overview: overviewOf(dataFlows, result),
    isCrowded: dataFlows.length > FEW_FLOWS || result.workloads !== undefined,
    hasFlows: result.flows.length > 0,
    curves: curvesOf(result.flows.toSorted((a, b) => (b.txBytes ?? 0) - (a.txBytes ?? 0))),
    interval: result.interval ?? null,
    linkUse: topLinks(result, "use", (link) => meanUse(link, result, span)),
    linkQueues: topLinks(result, "queue", ({ queue }) =>
      queue.reduce((total, packets) => total + packets, 0),
    ),
    workloads: workloadTables(result),
    losses: lossTable(result),
    pings: result.pings ? pingTable(result.pings) : null,
    radios: result.radios ? radioTable(result.radios) : null,
    hosts: result.hosts ? hostTable(result.hosts) : null,
    scenario: result.scenario ?? null,
  };
}
