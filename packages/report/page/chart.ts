import uPlot from "uplot";
import type { Axis } from "./axis.js";
import { html, note } from "./dom.js";
import { type ChartData, dotRadius, type Figure, figureOf, whiskers } from "./figure.js";
import { caption, figureToSvg } from "./save.js";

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

function drawMarks(plot: uPlot, { lines }: Figure): void {
  const toX = (x: number): number => plot.valToPos(x, "x", true);
  const toY = (y: number): number => plot.valToPos(y, "y", true);
  const { ctx } = plot;
  for (const [at, line] of lines.entries()) {
    if (!plot.series[at + 1]?.show) continue;
    ctx.save();
    ctx.setLineDash([]);
    ctx.strokeStyle = ctx.fillStyle = line.colour;
    ctx.lineWidth = 1.5 * uPlot.pxRatio;
    ctx.stroke(new Path2D(whiskers(line, toX, toY, 4 * uPlot.pxRatio)));
    for (const [x, y] of line.dots) {
      ctx.beginPath();
      ctx.arc(toX(x), toY(y), dotRadius(line) * uPlot.pxRatio, 0, 2 * Math.PI);
      ctx.fill();
    }
    ctx.restore();
  }
}

function plotOf(figure: Figure, target: HTMLElement): uPlot {
  const { x, y, lines } = figure;
  const series = lines.map(
    ({ label, colour, isDashed }): uPlot.Series => ({
      label,
      stroke: colour,
      width: 1.5,
      ...(isDashed && { dash: [6, 4].map((length) => length * uPlot.pxRatio) }),
      value: (_, place) => (typeof place === "number" ? y.label(place) : ""),
      points: { show: false },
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
    // The axis has the title, so the legend shows only where the cursor is.
    series: [{ label: " ", value: (_, place) => (place === null ? "" : `At ${x.label(place)}:`) }, ...series],
    legend: { markers: { width: 1, dash: (_, at) => (lines[at - 1]?.isDashed ? "dashed" : "solid") } },
    cursor: { drag: { x: false }, y: false },
    hooks: { draw: [(plot): void => drawMarks(plot, figure)] },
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
function chart(data: ChartData): HTMLElement | null {
  const figure = figureOf(data);
  if (figure === null) return null;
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
