import {
  carriesData,
  labelFlow,
  METRICS,
  type Metric,
  type MetricTotal,
  type MetricUnit,
  type NetworkStats,
  type SavedFlow,
  type SavedResult,
  summarizeWorkload,
  totalMetrics,
  type WorkloadResult,
} from "@packetloom/flow-monitor";
import type { FlowSpec } from "@packetloom/scenario";
import type { Metrics, SavedRun } from "./run-file.js";

/** The name under which all flows that carry data stand together. */
export const ALL_FLOWS = "all";

/** What people ask of a sweep first comes first. */
function rankOf({ name, unit, group }: Metric): number {
  if (group === "transfers") return /slowdown/i.test(name) ? -3 : -2;
  const isPercentile = /P\d+$/.test(name) && name !== "delayP99";
  return isPercentile ? 9 : ["rate", "share", "time", "number", "packets", "bytes"].indexOf(unit ?? "");
}

/** The totals of a monitor's metrics by name, in the order in which a sweep gives them. */
export const TOTALS: ReadonlyMap<string, MetricTotal & { readonly unit: MetricUnit | undefined }> = new Map(
  METRICS.toSorted((a, b) => rankOf(a) - rankOf(b)).flatMap(({ total, unit }) =>
    total ? [[total.name, { ...total, unit }]] : [],
  ),
);

/** The totals that do not come from flows. */
const OF_NETWORK = new Set(
  METRICS.flatMap(({ group, total }) =>
    ["transfers", "routing", "radio"].includes(group) ? (total?.name ?? []) : [],
  ),
);

/** What one run says about one flow, or about all. */
export interface Sample {
  readonly metrics: Metrics;
  /** The flow of the run's scenario that it is, if it is one. */
  readonly spec?: FlowSpec | undefined;
  /** The class of sizes that it is, if it is one. */
  readonly sizeClass?: SizeClass | undefined;
}

/** The transfers of a workload that are larger than `above` bytes, up to the next class. */
export interface SizeClass {
  readonly workload: string;
  readonly label: string;
  readonly above: number;
}

function specsOf(scenario: object | undefined): Map<string, FlowSpec> {
  const { flows } = (scenario ?? {}) as { flows?: FlowSpec[] };
  const specs = new Map<string, FlowSpec>();
  for (const flow of Array.isArray(flows) ? flows : []) {
    if (flow.type !== "udp" && flow.type !== "echo" && flow.type !== "tcp" && flow.type !== "on-off")
      continue;
    const protocol = flow.type === "on-off" ? flow.protocol : flow.type === "tcp" ? "tcp" : "udp";
    specs.set(`${flow.from} > ${flow.to} ${protocol}/${flow.port}`, flow);
  }
  return specs;
}

function metricsOfFlows(flows: readonly SavedFlow[], network: NetworkStats | undefined): Metrics {
  const totals = totalMetrics(flows, network);
  return Object.fromEntries(Array.from(TOTALS.keys(), (name) => [name, totals[name] ?? null]));
}

function ofTransfers(metrics: Metrics): Metrics {
  return Object.fromEntries(
    [...TOTALS.keys()].flatMap((name) => (name in metrics ? [[name, metrics[name] ?? null]] : [])),
  );
}

/** Adds a workload's transfers to what its flows say, and a sample for each class of its sizes. */
function addWorkload(samples: Map<string, Sample>, workload: WorkloadResult, { time }: SavedResult): void {
  const { name } = workload;
  const [all, ...parts] = summarizeWorkload(workload, time);
  samples.set(name, { metrics: { ...samples.get(name)?.metrics, ...ofTransfers(all?.metrics ?? {}) } });
  for (const { label, above, metrics } of parts)
    samples.set(`${name}: ${label}`, {
      metrics: ofTransfers(metrics),
      sizeClass: above === undefined ? undefined : { workload: name, label, above },
    });
}

/** A run's metrics for all flows, for each, for each workload and its sizes, and for each radio. Flows go by their ends and port, since ids can differ between runs. */
export function samplesOf(saved: SavedRun): Map<string, Sample> {
  if ("metrics" in saved) return new Map([[ALL_FLOWS, { metrics: saved.metrics }]]);
  const specs = specsOf(saved.result.scenario);
  const groups = new Map<string, SavedFlow[]>([[ALL_FLOWS, []]]);
  const { workloads = [] } = saved.result;
  const byService = new Map(workloads.map(({ name, port }) => [`tcp/${port}`, name]));
  for (const flow of saved.result.flows) {
    const { from, to, service } = labelFlow(flow);
    // A workload's pairs differ from run to run, so its flows stand together.
    const name = byService.get(service) ?? `${from} > ${to} ${service}`;
    // A flow of the scenario is meant to carry data, even if only its SYNs went out.
    if (!specs.has(name) && !carriesData(flow)) continue;
    if (!groups.has(name)) groups.set(name, []);
    for (const group of [name, ALL_FLOWS]) groups.get(group)?.push(flow);
  }
  // One that sent nothing has received nothing, and must pull the mean down.
  for (const name of specs.keys()) if (!groups.has(name)) groups.set(name, []);
  const samples = new Map<string, Sample>();
  for (const [name, flows] of groups)
    samples.set(name, {
      metrics: metricsOfFlows(flows, name === ALL_FLOWS ? saved.result : undefined),
      spec: specs.get(name),
    });
  // With no flows, zeros for packets and throughput would say that the workloads sent nothing.
  if (workloads.length > 0 && groups.size === 1) {
    const totals = Object.entries(samples.get(ALL_FLOWS)?.metrics ?? {});
    samples.set(ALL_FLOWS, { metrics: Object.fromEntries(totals.filter(([name]) => OF_NETWORK.has(name))) });
  }
  for (const workload of workloads) addWorkload(samples, workload, saved.result);
  for (const radio of saved.result.radios ?? []) {
    const metrics = METRICS.flatMap(({ total, readRadio }) =>
      total && readRadio ? [[total.name, readRadio(radio)]] : [],
    );
    samples.set(`radio ${radio.node}/${radio.device}`, { metrics: Object.fromEntries(metrics) });
  }
  return samples;
}
