import {
  type FlowDetails,
  type FlowSeries,
  type SavedFlow,
  type SavedResult,
  summarizeFlow,
  type WorkloadResult,
} from "@packetloom/flow-monitor";
import type { Overview, Spread, Track } from "./page-data.js";

/** More steps of a distribution than this cannot be seen. */
const MOST_STEPS = 400;

/** Sums, in each interval, what `read` takes from the series. */
function summed(
  all: readonly FlowSeries[],
  read: (series: FlowSeries, at: number) => number,
): Omit<Track, "label"> {
  const first = all.reduce((least, series) => Math.min(least, series.first), all[0]?.first ?? 0);
  const end = all.reduce((most, series) => Math.max(most, series.first + series.throughput.length), first);
  const values = new Array<number>(end - first).fill(0);
  for (const series of all)
    for (let at = 0; at < series.throughput.length; at++)
      (values[series.first - first + at] as number) += read(series, at);
  return { first, values };
}

function totalsOverTime(flows: readonly SavedFlow[]): Overview["tracks"] {
  const all = flows.flatMap(({ series }) => series ?? []);
  if (all.length === 0) return {};
  const throughput = summed(all, (series, at) => series.throughput[at] ?? 0);
  const active = summed(all, () => 1).values as number[];
  // A connection that is stalled when the run ends has no series there, and is still active.
  for (const { tcp, series } of flows)
    if (tcp?.outcome === "open" && series)
      for (let at = series.first + series.throughput.length - throughput.first; at < active.length; at++)
        (active[at] as number)++;
  return {
    throughput,
    lostPackets: summed(all, ({ lostPackets }, at) => lostPackets[at] ?? 0),
    activeFlows: { first: throughput.first, values: active },
  };
}

/** How many transfers were open at some time in each interval. */
function openTransfers(
  workloads: readonly WorkloadResult[],
  interval: number,
  end: number,
): Omit<Track, "label"> {
  const first = Math.floor(
    Math.min(...workloads.map(({ transfers }) => transfers.start[0] ?? end)) / interval,
  );
  const changes: number[] = [];
  for (const { transfers } of workloads) {
    for (const [row, start] of transfers.start.entries()) {
      const taken = transfers.completionTime[row] ?? (transfers.outcome[row] === "open" ? end - start : 0);
      const [from, to] = [
        Math.floor(start / interval) - first,
        Math.floor((start + taken) / interval) - first + 1,
      ];
      while (changes.length <= to) changes.push(0);
      (changes[from] as number)++;
      (changes[to] as number)--;
    }
  }
  let open = 0;
  return { first, values: changes.slice(0, -1).map((change) => (open += change)) };
}

/** @param values Null for one that has not finished. It counts among all, so the curve then ends below 100%. */
function spreadOf(values: readonly (number | null)[], of: Spread["of"]): Spread | undefined {
  const sorted = Float64Array.from(values.filter((value) => value !== null)).sort();
  if (sorted.length === 0) return undefined;
  const stride = Math.ceil(sorted.length / MOST_STEPS);
  const steps: [number, number][] = [];
  for (const [at, value] of sorted.entries()) {
    // The tail is what readers look for, so its last steps are all kept.
    if (at % stride !== 0 && sorted.length - at > MOST_STEPS / 4) continue;
    if (steps.at(-1)?.[0] === value) steps.pop();
    steps.push([value, (at + 1) / values.length]);
  }
  return { steps, of, count: values.length, unfinished: values.length - sorted.length };
}

function spreadsOf(flows: readonly SavedFlow[], workloads: readonly WorkloadResult[]): Overview["spreads"] {
  const ofTransfers = (
    read: (bytes: number, taken: number | null, idle: number | null) => (number | null)[],
  ): Spread | undefined =>
    spreadOf(
      workloads.flatMap(({ transfers: { bytes, completionTime, idleTime } }) =>
        bytes.flatMap((size, row) => read(size, completionTime[row] ?? null, idleTime[row] ?? null)),
      ),
      "Transfers",
    );
  const ofFlows = (read: (details: FlowDetails, taken: number) => number[]): Spread | undefined =>
    spreadOf(
      flows.flatMap(({ tcp, details }): (number | null)[] => {
        if (details === undefined) return [];
        if (details.completionTime !== null) return read(details, details.completionTime);
        return tcp && tcp.outcome !== "finished" ? [null] : [];
      }),
      "Flows",
    );
  return {
    throughput: spreadOf(
      flows.flatMap((flow) => summarizeFlow(flow).throughput ?? []),
      "Flows",
    ),
    meanDelay: spreadOf(
      flows.flatMap((flow) => summarizeFlow(flow).meanDelay ?? []),
      "Flows",
    ),
    completionTime: ofTransfers((_, taken) => [taken]) ?? ofFlows((_, taken) => [taken]),
    slowdown:
      ofTransfers((_, taken, idle) => (taken === null ? [null] : idle ? [taken / idle] : [])) ??
      ofFlows(({ idleTime }, taken) => (idleTime ? [taken / idleTime] : [])),
  };
}

/** What stands for many flows: their totals over time, and how their figures are spread. */
export function overviewOf(
  flows: readonly SavedFlow[],
  { workloads = [], interval, time }: SavedResult,
): Overview {
  const open =
    workloads.length > 0 && interval && time ? openTransfers(workloads, interval, time) : undefined;
  const { activeFlows, ...totals } = totalsOverTime(flows);
  return {
    tracks: { ...totals, ...(open ? { openTransfers: open } : activeFlows && { activeFlows }) },
    spreads: spreadsOf(flows, workloads),
  };
}
