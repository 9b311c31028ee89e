import type { FlowCurves, Measure, Overview, ResultData, Track } from "../src/page-data.js";
import type { ChartData, Line, Point } from "./figure.js";

const FLOW_TRACKS: Readonly<Record<keyof FlowCurves["tracks"], Measure>> = {
  throughput: { title: "Throughput", unit: "rate" },
  delay: { title: "Delay", unit: "time" },
  cwnd: { title: "Congestion window", unit: "bytes" },
  lostPackets: { title: "Lost", unit: "packets" },
};
const TOTAL_TRACKS: Readonly<Record<keyof Overview["tracks"], Measure>> = {
  throughput: { title: "Total throughput", unit: "rate" },
  activeFlows: { title: "Active flows", unit: "number" },
  openTransfers: { title: "Open transfers", unit: "number" },
  lostPackets: { title: "Total lost", unit: "packets" },
};
const SPREADS: Readonly<Record<keyof Overview["spreads"], Measure>> = {
  throughput: { title: "Throughput", unit: "rate" },
  meanDelay: { title: "Mean delay", unit: "time" },
  completionTime: { title: "Completion time", unit: "time" },
  slowdown: { title: "Slowdown", unit: "number" },
};

/** A flow's ids in the results, and the colour that it has in all charts. */
export interface ChosenFlow {
  readonly ids: readonly (number | null)[];
  readonly tint: number;
}

function entriesOf<Key extends string, Value>(record: Readonly<Record<Key, Value>>): [Key, Value][] {
  return Object.entries(record) as [Key, Value][];
}

/**
 * The lines of all results, for shared axes. The second result's are dashed.
 * Where each has one line, the two also differ in colour.
 */
function overlaid(
  results: readonly ResultData[],
  linesOf: (result: ResultData, at: number) => Line[],
): Line[] {
  const all = results.map(linesOf);
  if (all.length === 1) return all.flat();
  const isSingle = all.every(({ length }) => length <= 1);
  return all.flatMap((lines, at) =>
    lines.map((line) => ({
      ...line,
      label: `${"AB"[at]}: ${line.label}`,
      isDashed: at === 1,
      ...(isSingle && { tint: at }),
    })),
  );
}

function pointsOf({ first, values }: Omit<Track, "label">, { interval }: ResultData): Point[] {
  return values.map((value, at) => [(first + at) * (interval ?? 0), value]);
}

/** Counts for intervals of different lengths would not compare, so those become rates. */
function comparable(chart: ChartData, results: readonly ResultData[]): ChartData {
  const [first, second] = results.map(({ interval }) => interval);
  if (!first || !second || first === second) return chart;
  const lines = chart.lines.map((line) => ({
    ...line,
    points: line.points.map(
      ([time, count]): Point => [time, count && (1e9 * count) / (line.isDashed ? second : first)],
    ),
  }));
  return { ...chart, y: { title: `${chart.y.title} (packets/s)` }, lines };
}

function overTime(y: Measure, lines: readonly Line[]): ChartData {
  return { title: `${y.title} over time`, x: { title: "Time", unit: "time" }, y, lines, xScale: "fitted" };
}

/** A chart has one y for each x, so a step's top stands a little to the right of its foot. One at zero has no foot, since a logarithmic axis would reach down to it. */
function stairs(steps: readonly (readonly [number, number])[]): Point[] {
  return steps.flatMap(([value, share], at): Point[] => {
    const top: Point = [value * (1 + 1e-9), share];
    return value === 0 ? [top] : [[value, steps[at - 1]?.[1] ?? 0], top];
  });
}

export function flowCharts(results: readonly ResultData[], chosen: readonly ChosenFlow[]): ChartData[] {
  const linesBy = (read: (curves: FlowCurves, result: ResultData) => Point[]): Line[] =>
    overlaid(results, (result, at) =>
      chosen.flatMap(({ ids, tint }) => {
        const curves = result.curves[ids[at] ?? -1];
        return curves ? { label: curves.label, tint, points: read(curves, result) } : [];
      }),
    );
  const timed = entriesOf(FLOW_TRACKS).map(([name, y]) =>
    overTime(
      y,
      linesBy(({ first, tracks }, result) =>
        // A window lasts from one segment to the next, so its line has no gaps.
        pointsOf({ first, values: tracks[name] ?? [] }, result).filter(
          ([, value]) => name !== "cwnd" || value !== null,
        ),
      ),
    ),
  );
  return [
    ...timed.map((chart) => (chart.y === FLOW_TRACKS.lostPackets ? comparable(chart, results) : chart)),
    {
      title: "Delay distribution",
      x: { title: "Delay", unit: "time" },
      y: { title: "Packets at or below", unit: "share" },
      lines: linesBy(({ distribution }) =>
        distribution.map(([delay, share], at) => [delay + at * 1e-3, share]),
      ),
    },
  ];
}

export function overviewCharts(results: readonly ResultData[]): ChartData[] {
  const timed = entriesOf(TOTAL_TRACKS).map(([name, y]) =>
    overTime(
      y,
      overlaid(results, (result) => {
        const track = result.overview.tracks[name];
        return track
          ? [
              {
                label: name === "openTransfers" ? "all workloads" : "all flows with data",
                points: pointsOf(track, result),
              },
            ]
          : [];
      }),
    ),
  );
  const spread = entriesOf(SPREADS).map(([name, x]): ChartData => {
    const own = results.flatMap(({ overview }) => overview.spreads[name] ?? []);
    const of = own[0]?.of ?? "Flows";
    return {
      title: `${x.title} over ${of.toLowerCase()}`,
      x,
      y: { title: `${of} at or below`, unit: "share" },
      xScale: "adaptive",
      lines: overlaid(results, ({ overview }) => {
        const { steps, count, unfinished } = overview.spreads[name] ?? {};
        const label = `${count?.toLocaleString("en")} ${of.toLowerCase()}${unfinished ? `, ${unfinished.toLocaleString("en")} unfinished` : ""}`;
        return steps ? [{ label, points: stairs(steps) }] : [];
      }),
      remarks: own.some(({ unfinished }) => unfinished > 0)
        ? ["The curve ends below 100% by the share that did not finish."]
        : [],
    };
  });
  return [
    ...timed.map((chart) => (chart.y === TOTAL_TRACKS.lostPackets ? comparable(chart, results) : chart)),
    ...spread,
  ];
}

export function linkCharts(results: readonly ResultData[]): ChartData[] {
  // Two results together have hardly more lines than one.
  const most = results.length === 1 ? undefined : 2;
  const shownIn = (result: ResultData): Track[] =>
    [result.linkUse, result.linkQueues].flatMap((tracks) => tracks.slice(0, most));
  const labels = [...new Set(results.flatMap(shownIn).map(({ label }) => label))];
  const chartOf = (y: Measure, field: "linkUse" | "linkQueues"): ChartData =>
    overTime(
      y,
      overlaid(results, (result) =>
        result[field].slice(0, most).map((track) => ({
          label: track.label,
          tint: labels.indexOf(track.label),
          points: pointsOf(track, result),
        })),
      ),
    );
  return [
    chartOf({ title: "Link use", unit: "share" }, "linkUse"),
    chartOf({ title: "Queue length", unit: "packets" }, "linkQueues"),
  ];
}
