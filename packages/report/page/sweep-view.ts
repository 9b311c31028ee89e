import { parseByteCount, parseDataRate, parseProbability, parseTime } from "@packetloom/core";
import type { Estimate, Measure, SweepPage, Unit } from "../src/page-data.js";
import { showCharts } from "./chart.js";
import { heading, html, menu, note, section } from "./dom.js";
import type { ChartData, Point } from "./figure.js";
import { parameterMeasures } from "./parameter-titles.js";
import { reproduceSection } from "./reproduce.js";
import { table } from "./table.js";
import { formatCell } from "./units.js";

type Value = string | number;

const READERS: readonly (readonly [Unit, (text: string) => number])[] = [
  ["number", Number],
  ["time", parseTime],
  ["rate", parseDataRate],
  ["share", parseProbability],
  ["bytes", parseByteCount],
];
const MOST_REMARKS = 6;

/** Names the points of one metric that rest on only some of their runs. */
function remarksOn(points: SweepPage["points"], metric: number): string[] {
  const remarks = points.flatMap(({ values, runs }) => {
    const [had = 0, of = 0] = runs?.[metric] ?? [];
    return had < of ? `From ${had} of ${of} runs${values.length > 0 ? ` at ${values.join(", ")}` : ""}` : [];
  });
  return remarks.length > MOST_REMARKS
    ? [
        ...remarks.slice(0, MOST_REMARKS - 1),
        `${remarks.length - MOST_REMARKS + 1} more points rest on only some runs`,
      ]
    : remarks;
}

/** Where a parameter's values lie on an axis: by their size if they have one, and else in turn. */
function axisOf(values: readonly Value[]): { unit?: Unit; positions: number[]; categories?: string[] } {
  for (const [unit, read] of READERS) {
    try {
      const positions = values.map((value) => read(String(value)));
      if (positions.every(Number.isFinite)) return { unit, positions };
    } catch {
      // They are not of this kind.
    }
  }
  return { positions: [...values.keys()], categories: values.map(String) };
}

function pointAt(x: number, estimate: Estimate | null | undefined): Point {
  const { mean = null, low = null, high = null } = estimate ?? {};
  return [x, mean, low, high];
}

/** A line's label: the values of all parameters but the one at `across`. */
function labelFor(values: readonly Value[], parameters: readonly Measure[], across = -1): string {
  return parameters.flatMap(({ title }, at) => (at === across ? [] : `${title}: ${values[at]}`)).join(", ");
}

function chartsOf(
  { metrics, points }: SweepPage,
  parameters: readonly Measure[],
  across: number,
  flow: string,
): ChartData[] {
  const values = [...new Set(points.map((point) => point.values[across] ?? "all runs"))];
  const { unit, positions, categories } = axisOf(values);
  const labelOf = (point: SweepPage["points"][number]): string =>
    labelFor(point.values, parameters, across) || flow;
  const own = points.filter((point) => point.flow === flow);
  return metrics.map((y, metric) => ({
    title: y.title,
    x: {
      title: parameters[across]?.title ?? "Runs",
      unit: (unit === "number" && parameters[across]?.unit) || unit,
    },
    xScale: "adaptive",
    yScale: "adaptive",
    y,
    categories,
    hasMarks: true,
    remarks: remarksOn(own, metric),
    lines: [...new Set(own.map(labelOf))].map((label) => ({
      label,
      points: own
        .filter((point) => labelOf(point) === label)
        .map((point) =>
          pointAt(
            positions[values.indexOf(point.values[across] ?? "all runs")] as number,
            point.estimates[metric],
          ),
        )
        .sort((a, b) => a[0] - b[0]),
    })),
  }));
}

/** The chosen metrics against the classes of sizes, with a line for each combination of values and each workload. */
function sizeCharts(
  { metrics, metricsBySize, points }: SweepPage,
  parameters: readonly Measure[],
): ChartData[] {
  const sized = points
    .flatMap(({ sizeClass, ...point }) => (sizeClass ? { ...point, ...sizeClass } : []))
    .sort((a, b) => a.above - b.above);
  const labels = [...new Set(sized.map(({ label }) => label))];
  const hasSeveral = new Set(sized.map(({ workload }) => workload)).size > 1;
  const lineOf = ({ values, workload }: (typeof sized)[number]): string =>
    [labelFor(values, parameters), hasSeveral && workload].filter(Boolean).join(", ") || workload;
  return metrics.flatMap((y, metric): ChartData[] => {
    if (!metricsBySize?.includes(metric) || sized.length === 0) return [];
    const lines = [...new Set(sized.map(lineOf))].map((label) => ({
      label,
      points: sized
        .filter((point) => lineOf(point) === label)
        .map((point) => pointAt(labels.indexOf(point.label), point.estimates[metric]))
        .sort((a, b) => a[0] - b[0]),
    }));
    const named = sized.map((point) => ({ ...point, values: [...point.values, point.label] }));
    return [
      {
        title: `${y.title} by size`,
        x: { title: "Size" },
        yScale: "adaptive",
        y,
        // A class begins where the one before it ends, so its own end is enough.
        categories: labels.map((label) => label.replace(/^.* to /, "≤").replace("over ", ">")),
        hasMarks: true,
        remarks: remarksOn(named, metric),
        lines,
      },
    ];
  });
}

export function sweepView(sweep: SweepPage): HTMLElement {
  const { metrics, points } = sweep;
  const parameters = parameterMeasures(sweep.parameters, sweep.scenario);
  const titles = parameters.map(({ title }) => title);
  const [across, flow] = [menu(titles), menu([...new Set(points.map((point) => point.flow))])];
  const grid = html("div", { class: "charts" });
  const flat = note("");
  const draw = (): HTMLElement => {
    const charts = chartsOf(sweep, parameters, across.selectedIndex, flow.value);
    const zeros = charts.filter(({ lines }) =>
      lines.every((line) => line.points.every(([, mean]) => mean === 0)),
    );
    flat.textContent =
      zeros.length > 0
        ? `Zero throughout, and so not drawn: ${zeros.map(({ title }) => title).join(", ")}.`
        : "";
    return showCharts(
      grid,
      charts.filter((each) => !zeros.includes(each)),
    );
  };
  for (const each of [across, flow]) each.addEventListener("change", draw);
  const rows = points.flatMap(({ values, flow, estimates, runs }) =>
    metrics.flatMap(({ title, unit }, at) => {
      const [estimate, count] = [estimates[at], runs?.[at]];
      if (!estimate && !count) return [];
      const figures = [estimate?.mean, estimate?.low, estimate?.high].map((value) =>
        formatCell(value ?? null, unit),
      );
      return [[...values.map(String), flow, title, ...figures, count?.join(" of ") ?? null]];
    }),
  );
  const columns = [...titles, "Flow", "Metric", "Mean", "95% from", "To", "Runs"].map((title) => ({
    title,
  }));
  const bySize = sizeCharts(sweep, parameters);
  return html(
    "article",
    {},
    heading(sweep.name, sweep.about, sweep.warnings),
    bySize.length > 0 && section("Transfers by size", showCharts(html("div", { class: "charts" }), bySize)),
    section(
      "Metrics",
      html(
        "div",
        { class: "tools" },
        parameters.length > 1 && html("label", {}, "Against ", across),
        html("label", {}, "Flow ", flow),
      ),
      note("Each point is a mean over the runs, and its bar the 95% confidence interval."),
      draw(),
      flat,
    ),
    section("Means", table({ title: "Means", columns, rows })),
    reproduceSection(sweep.scenario, sweep.command),
  );
}
