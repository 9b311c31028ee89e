import { range, tickStep, ticks } from "d3-array";
import type { Measure } from "../src/page-data.js";
import { axisFor, digits } from "./units.js";

/** An axis. Its range and ticks are places along it, which `place` gives for a value. */
export interface Axis {
  readonly title: string;
  readonly range: [number, number];
  readonly ticks: number[];
  readonly place: (value: number) => number;
  /** The value at a place, in the title's unit. */
  readonly label: (place: number) => string;
}

/** How an axis is chosen. It starts at zero unless it is `fitted`, and an `adaptive` one is logarithmic where its values call for that. */
export type Scale = "plain" | "fitted" | "adaptive";

/** Values that are this many times apart crowd together at one end of a linear axis. */
const WIDE = 10;
const WIDE_WITHOUT_MARKS = 50;
const MOST_TICKS = 7;

function extent(values: readonly number[]): [least: number, most: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function padded([low, high]: readonly [number, number], share: number): [number, number] {
  return [low - share * (high - low), high + share * (high - low)];
}

/** Long numbers would run into each other on an axis. */
function shortDigits(value: number): string {
  const rounded = Number(value.toPrecision(4));
  return rounded >= 1e6 || rounded < 1e-4 ? rounded.toExponential().replace("+", "") : digits(rounded);
}

export function linearAxis(
  measure: Measure,
  values: readonly number[],
  isFitted: boolean,
  margin: number,
): Axis {
  const [least, most] = extent(isFitted && new Set(values).size > 1 ? values : [0, ...values]);
  const { size, title } = axisFor(measure, Math.max(most, -least));
  const step = tickStep(least / size, most / size || 1, 5);
  const ends: [number, number] = [
    Math.floor(least / size / step) * step,
    Math.ceil((most / size || 1) / step - 1e-9) * step,
  ];
  return {
    title,
    range: padded(ends, margin),
    ticks: ticks(...ends, (ends[1] - ends[0]) / step),
    place: (value) => value / size,
    label: (place) => digits(place, 6),
  };
}

/**
 * Undefined unless the values call for one. A zero, as in loss rates of 0, 0.1% and 1%, gets a place of its own before the others.
 * @param isMarked Whether they are a sweep's few values, which then are the ticks.
 */
export function logAxis(measure: Measure, values: readonly number[], isMarked: boolean): Axis | undefined {
  const positive = [...new Set(values.filter((value) => value > 0))].sort((a, b) => a - b);
  const [least = 1, most = 1] = [positive[0], positive.at(-1)];
  const hasZero = values.includes(0);
  // Values in even steps, such as 1 to 20, read best on a linear axis, however far their ends are apart.
  const isEven = isMarked && (positive[(positive.length - 1) >> 1] as number) > 0.3 * most;
  if (values.some((value) => value < 0) || most / least < (isMarked ? WIDE : WIDE_WITHOUT_MARKS) || isEven)
    return undefined;
  if (isMarked && positive.length + Number(hasZero) < 3) return undefined;
  const { size, title } = axisFor(measure, Math.sqrt(least * most));
  const log = (value: number): number => Math.log10(value / size);
  const isAtValues = isMarked && positive.length <= MOST_TICKS;
  const [low, high] = isAtValues ? [log(least), log(most)] : [Math.floor(log(least)), Math.ceil(log(most))];
  const zero = low - Math.max(1, (high - low) / 5);
  const marks = isAtValues ? positive.map(log) : range(low, high + 0.5, Math.ceil((high - low) / MOST_TICKS));
  return {
    title: `${title}, logarithmic`,
    range: padded([hasZero ? zero : low, high], 0.04),
    ticks: hasZero ? [zero, ...marks] : marks,
    place: (value) => (value > 0 ? Math.max(log(value), zero) : zero),
    label: (place) => (place <= zero ? "0" : shortDigits(10 ** place)),
  };
}

export function namedAxis({ title }: Measure, names: readonly string[]): Axis {
  return {
    title,
    range: [-0.5, names.length - 0.5],
    ticks: [...names.keys()],
    place: (value) => value,
    label: (place) => names[place] ?? "",
  };
}
