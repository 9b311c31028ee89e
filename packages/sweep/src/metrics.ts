import {
  carriesData,
  type FlowTotals,
  labelFlow,
  type SavedFlow,
  totalFlows,
} from "@packetloom/flow-monitor";
import type { Measure } from "@packetloom/report";
import type { Metrics, SavedRun } from "./run-file.js";

/** The name under which all flows that carry data stand together. */
export const ALL_FLOWS = "all";

/** How a monitor's metrics are shown, in order. */
export const FLOW_METRICS: Readonly<Record<keyof FlowTotals, Measure>> = {
  throughput: { title: "Throughput", unit: "rate" },
  goodput: { title: "Goodput", unit: "rate" },
  lossRatio: { title: "Loss", unit: "share" },
  meanDelay: { title: "Mean delay", unit: "time" },
  worstDelayP99: { title: "Worst p99 delay", unit: "time" },
  meanJitter: { title: "Mean jitter", unit: "time" },
  meanCompletionTime: { title: "Mean completion time", unit: "time" },
  fairness: { title: "Jain's fairness", unit: "number" },
  txPackets: { title: "Sent", unit: "packets" },
  rxPackets: { title: "Received", unit: "packets" },
  lostPackets: { title: "Lost", unit: "packets" },
};

function metricsOfFlows(flows: readonly SavedFlow[]): Metrics {
  const totals = totalFlows(flows);
  return Object.fromEntries(
    Object.keys(FLOW_METRICS).map((name) => [name, totals[name as keyof FlowTotals]]),
  );
}

/** A run's metrics for all flows, and for each. Flows go by their ends and port, since ids can differ between runs. */
export function metricsOf(saved: SavedRun): Map<string, Metrics> {
  if ("metrics" in saved) return new Map([[ALL_FLOWS, saved.metrics]]);
  const flows = saved.result.flows.filter(carriesData);
  const groups = new Map([[ALL_FLOWS, flows]]);
  for (const flow of flows) {
    const { from, to, service } = labelFlow(flow);
    const name = `${from} > ${to} ${service}`;
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)?.push(flow);
  }
  return new Map(Array.from(groups, ([name, members]) => [name, metricsOfFlows(members)]));
}
