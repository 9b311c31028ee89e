import uPlot from "uplot";
import { html, note } from "./dom.js";
import { type Axis, type ChartData, type Figure, figureOf, whiskers } from "./figure.js";
import { caption, figureToSvg } from "./save.js";
import { digits } from "./units.js";

const HEIGHT = 240;
const FONT = "12px system-ui, sans-serif";

const plots = new Map<uPlot, ResizeObserver>();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const plot of plots.keys()) plot.redraw(false, true);
});

function themed(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(name);
}

function axisOptions({ title, ticks, label }: Axis): uPlot.Axis {
  const grid = { stroke: themed("--rule"), width: 1 };
  return {
    label: title,
    labelFont: FONT,
    font: FONT,
    labelSize: 20,
    stroke: themed("--muted"),
    grid,
    ticks: grid,
    splits: () => ticks,
    values: () => ticks.map(label),
  };
}

function drawWhiskers(plot: uPlot, { lines }: Figure): void {
  for (const [at, line] of lines.entries()) {
    if (!plot.series[at + 1]?.show) continue;
    plot.ctx.save();
    plot.ctx.strokeStyle = line.colour;
    plot.ctx.lineWidth = 1.5 * uPlot.pxRatio;
    plot.ctx.stroke(
      new Path2D(
        whiskers(
          line,
          (x) => plot.valToPos(x, "x", true),
          (y) => plot.valToPos(y, "y", true),
          4 * uPlot.pxRatio,
        ),
      ),
    );
    plot.ctx.restore();
  }
}

function plotOf(figure: Figure, target: HTMLElement): uPlot {
  const { x, y, lines, hasMarks } = figure;
  const shown = (_: uPlot, value: number | null): string => (typeof value === "number" ? digits(value) : "");
  const series = lines.map(
    ({ label, colour, points }): uPlot.Series => ({
      label,
      stroke: colour,
      width: 1.5,
      value: shown,
      points: { show: hasMarks || points.length === 1, fill: colour, size: 6 },
    }),
  );
  const options: uPlot.Options = {
    width: 400,
    height: HEIGHT,
    scales: { x: { time: false, range: x.range }, y: { range: y.range } },
    axes: [
      { ...axisOptions(x), size: 30 },
      { ...axisOptions(y), size: 22 + 8 * Math.max(...y.ticks.map((tick) => y.label(tick).length)) },
    ],
    series: [{ label: x.title, value: (_, value) => (value === null ? "" : x.label(value)) }, ...series],
    cursor: { drag: { x: false }, y: false },
    hooks: { draw: [(plot): void => drawWhiskers(plot, figure)] },
  };
  return new uPlot(
    options,
    uPlot.join(lines.map(({ points }) => [points.map(([along]) => along), points.map(([, value]) => value)])),
    target,
  );
}

function stepCursor(plot: uPlot, event: KeyboardEvent): void {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const value = step && plot.data[0][(plot.cursor.idx ?? -1) + step];
  if (value === undefined) return;
  event.preventDefault();
  plot.setCursor({ left: plot.valToPos(value, "x"), top: 0 });
}

/** A chart that can be saved. The arrow keys move along it. Null if it would be empty. */
export function chart(data: ChartData): HTMLElement | null {
  if (!data.lines.some(({ points }) => points.some(([, value]) => value !== null))) return null;
  const figure = figureOf(data);
  const area = html("div", {
    tabindex: 0,
    role: "group",
    "aria-label": `${figure.y.title} against ${figure.x.title}`,
  });
  const plot = plotOf(figure, area);
  const observer = new ResizeObserver(() => plot.setSize({ width: area.clientWidth, height: HEIGHT }));
  observer.observe(area);
  plots.set(plot, observer);
  area.addEventListener("keydown", (event) => stepCursor(plot, event));
  return html(
    "figure",
    { class: "card" },
    caption(figure.title, () => figureToSvg(figure)),
    area,
    ...figure.remarks.map(note),
  );
}

/** Puts charts into a grid, and frees those that were there. */
export function showCharts(grid: HTMLElement, charts: readonly ChartData[]): HTMLElement {
  for (const [plot, observer] of plots) {
    if (!grid.contains(plot.root)) continue;
    observer.disconnect();
    plot.destroy();
    plots.delete(plot);
  }
  grid.replaceChildren(...charts.flatMap((data) => chart(data) ?? []));
  return grid;
}
