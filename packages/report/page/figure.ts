import type { Measure } from "../src/page-data.js";
import { type Axis, linearAxis, logAxis, namedAxis, type Scale } from "./axis.js";

/** After Okabe and Ito, whose colours stay apart for colour-blind readers, and show on light and dark. */
const COLOURS = ["#1f83c4", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#a39a12", "#888888"];
export const MOST_LINES = COLOURS.length;

/** By rising x. A null y is a gap. */
export type Point = readonly [x: number, y: number | null, low?: number | null, high?: number | null];

export interface Line {
  readonly label: string;
  readonly points: readonly Point[];
  /** Which of the colours it has, so that a flow keeps its own in all charts. By default that of its position. */
  readonly tint?: number | undefined;
  readonly isDashed?: boolean | undefined;
}

export interface ChartData {
  readonly title: string;
  readonly x: Measure;
  readonly y: Measure;
  readonly lines: readonly Line[];
  /** Names for x = 0, 1, …, where x is no quantity. */
  readonly categories?: readonly string[] | undefined;
  readonly hasMarks?: boolean;
  readonly xScale?: Scale;
  readonly yScale?: Scale;
  /** What a reader must know of some points. It stays with the chart when that is saved. */
  readonly remarks?: readonly string[];
}

/** A line as it is drawn. Its `dots` are the points that need a mark. */
export interface DrawnLine extends Line {
  readonly colour: string;
  readonly dots: readonly (readonly [x: number, y: number])[];
}

/** A chart as places along its axes. The screen and the saved file both draw this. */
export interface Figure {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly lines: readonly DrawnLine[];
  readonly remarks: readonly string[];
}

function isKnown(point: Point | undefined): point is readonly [number, number] {
  return typeof point?.[1] === "number";
}

/** Leaves out the lines that have no point, which would only be in the legend. Null if that is all of them. */
export function figureOf(data: ChartData): Figure | null {
  const { title, x, y, categories, hasMarks = false, remarks = [], xScale, yScale } = data;
  const lines = data.lines
    .map((line, at) => ({ ...line, tint: line.tint ?? at }))
    .filter(({ points }) => points.some(isKnown));
  if (lines.length === 0) return null;
  const points = lines.flatMap((line) => line.points);
  const xs = points.map(([at]) => at);
  const across =
    (categories && namedAxis(x, categories)) ??
    (xScale === "adaptive" ? logAxis(x, xs, hasMarks) : undefined) ??
    linearAxis(x, xs, xScale === "fitted", 0.03);
  const means = points.filter(isKnown).map(([, value]) => value);
  const ys = points.flatMap(([, ...values]) => values.filter((value) => typeof value === "number"));
  const highs = points.flatMap(([, , , high]) => high ?? []);
  const isWide = yScale === "adaptive" && logAxis(y, means, false) !== undefined;
  const up = (isWide && logAxis(y, [...means, ...highs], false)) || linearAxis(y, ys, false, 0.03);
  const placed = (value: number | null = null): number | null =>
    value === null ? null : Math.max(up.place(value), up.range[0]);
  return {
    title,
    x: across,
    y: up,
    remarks,
    lines: lines.map((line) => {
      const own = line.points.map(
        ([along, value, low, high]): Point => [across.place(along), placed(value), placed(low), placed(high)],
      );
      // A point between two gaps is part of no stroke.
      const dots = own
        .filter((_, at) => hasMarks || !(isKnown(own[at - 1]) || isKnown(own[at + 1])))
        .filter(isKnown);
      return { ...line, colour: COLOURS[line.tint % COLOURS.length] as string, points: own, dots };
    }),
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

/** In pixels. Many dots are smaller, so that they stay apart. */
export function dotRadius({ dots }: DrawnLine): number {
  return dots.length > 20 ? 1.5 : 3;
}
