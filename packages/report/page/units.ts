import { formatDataRate, formatTime, type Time } from "@packetloom/core";
import type { Cell, Measure, Unit } from "../src/page-data.js";

const STEPS: Readonly<Record<Unit, readonly (readonly [size: number, symbol: string])[]>> = {
  time: [
    [1, "ns"],
    [1e3, "µs"],
    [1e6, "ms"],
    [1e9, "s"],
  ],
  rate: [
    [1, "bit/s"],
    [1e3, "kbit/s"],
    [1e6, "Mbit/s"],
    [1e9, "Gbit/s"],
  ],
  bytes: [
    [1, "B"],
    [1e3, "kB"],
    [1e6, "MB"],
  ],
  share: [[0.01, "%"]],
  packets: [[1, "packets"]],
  number: [[1, ""]],
};

export function digits(value: number, count = 4): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(count)));
}

export function formatCell(cell: Cell, unit: Unit | undefined): string {
  if (typeof cell !== "number") return cell ?? "–";
  if (cell < 0) return `−${formatCell(-cell, unit)}`;
  if (unit === "time") return formatTime(Math.round(cell) as Time);
  if (unit === "rate") return formatDataRate(cell);
  if (unit === "share") return `${digits(100 * cell, cell > 0.999 && cell < 1 ? 8 : 3)}%`;
  return unit === "packets" || (unit === "number" && Number.isInteger(cell))
    ? cell.toLocaleString("en")
    : digits(cell);
}

/** What to divide an axis's values by, and its title with the unit that results. */
export function axisFor(
  { title, unit = "number" }: Measure,
  largest: number,
): { size: number; title: string } {
  const [size, symbol] =
    STEPS[unit].findLast(([step]) => step <= largest) ?? (STEPS[unit][0] as [number, string]);
  return { size, title: symbol ? `${title} (${symbol})` : title };
}
