import { tickStep, ticks } from "d3-array";
import type { Measure } from "../src/page-data.js";
import { axisFor } from "./units.js";

/** After Okabe and Ito, whose colours stay apart for colour-blind readers, and show on light and dark. */
const COLOURS = ["#1f83c4", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#a39a12", "#888888"];
export const MOST_LINES = COLOURS.length;

/** By rising x. A null y is a gap. */
export type Point = readonly [x: number, y: number | null, low?: number | null, high?: number | null];

export interface Line {
  readonly label: string;
  readonly points: readonly Point[];
}

export interface ChartData {
  readonly title: string;
  readonly x: Measure;
  readonly y: Measure;
  readonly lines: readonly Line[];
  /** Names for x = 0, 1, …, where x is no quantity. */
  readonly categories?: readonly string[] | undefined;
  readonly hasMarks?: boolean;
  /** What a reader must know of some points. It stays with the chart when that is saved. */
  readonly remarks?: readonly string[];
}

export interface Axis {
  readonly title: string;
  readonly range: [number, number];
  readonly ticks: number[];
  readonly label: (tick: number) => string;
}

/** A chart in the units of its axes. The screen and the saved file both draw this. */
export interface Figure {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly lines: readonly (Line & { readonly colour: string })[];
  readonly hasMarks: boolean;
  readonly remarks: readonly string[];
}

function fit(measure: Measure, values: readonly number[], isPadded: boolean): [Axis, size: number] {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), 0)) as [
    number,
    number,
  ];
  const { size, title } = axisFor(measure, Math.max(most, -least));
  const step = tickStep(least / size, most / size || 1, 5);
  const ends: [number, number] = [
    Math.floor(least / size / step) * step,
    Math.ceil((most / size || 1) / step - 1e-9) * step,
  ];
  const margin = isPadded ? 0.03 * (ends[1] - ends[0]) : 0;
  const label = (tick: number): string => String(Number(tick.toPrecision(6)));
  return [
    {
      title,
      range: [ends[0] - margin, ends[1] + margin],
      ticks: ticks(...ends, (ends[1] - ends[0]) / step),
      label,
    },
    size,
  ];
}

export function figureOf({
  title,
  x,
  y,
  lines,
  categories,
  hasMarks = false,
  remarks = [],
}: ChartData): Figure {
  const points = lines.flatMap((line) => line.points);
  const [across, xSize] = fit(
    x,
    points.map(([at]) => at),
    hasMarks,
  );
  const [up, ySize] = fit(
    y,
    points.flatMap(([, ...values]) => values.filter((value) => typeof value === "number")),
    true,
  );
  const scaled = (value: number | null = null): number | null => value && value / ySize;
  const named: Axis | undefined = categories && {
    title: x.title,
    range: [-0.5, categories.length - 0.5],
    ticks: [...categories.keys()],
    label: (tick) => categories[tick] ?? "",
  };
  return {
    title,
    x: named ?? across,
    y: up,
    hasMarks,
    remarks,
    lines: lines.map(({ label, points }, at) => ({
      label,
      colour: COLOURS[at % COLOURS.length] as string,
      points: points.map(
        ([along, value, low, high]): Point => [along / xSize, scaled(value), scaled(low), scaled(high)],
      ),
    })),
  };
}

/** The strokes of a line's confidence intervals, as the data of a path. */
export function whiskers(
  { points }: Line,
  toX: (x: number) => number,
  toY: (y: number) => number,
  cap: number,
): string {
  const strokes = points.map(([x, , low, high]) => {
    if (typeof low !== "number" || typeof high !== "number") return "";
    return `M${toX(x)},${toY(low)}V${toY(high)}${[low, high].map((end) => `M${toX(x) - cap},${toY(end)}h${2 * cap}`).join("")}`;
  });
  return strokes.join("");
}
