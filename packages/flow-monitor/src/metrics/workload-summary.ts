import type { Time } from "@packetloom/core";
import { mapColumns, type TransferColumns, type WorkloadResult } from "../result/workloads.js";
import { TransferGroup } from "./transfer-group.js";
import { TRANSFER_ROWS } from "./transfer-metrics.js";

/** The figures of some of a workload's transfers. */
export interface TransferSummary {
  /** Which they are: `all`, a class of sizes such as `10 kB to 100 kB`, or `whole bursts`. */
  readonly label: string;
  /** For a class of sizes, the bytes that its transfers are above. */
  readonly above?: number | undefined;
  /** By the names of the metrics of the group `transfers`. Null where there are too few transfers for one. */
  readonly metrics: Readonly<Record<string, number | null>>;
  /** The names of those that may be too low, since some transfers have not finished. */
  readonly lowerBounds: readonly string[];
}

const SIZE_CLASSES = [1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
const UNITS = Object.entries({ GB: 1e9, GiB: 2 ** 30, MB: 1e6, MiB: 2 ** 20, kB: 1e3, KiB: 2 ** 10 });

/** In the largest unit that holds it exactly. */
function sizeText(bytes: number): string {
  const [unit, size] = UNITS.find(([, each]) => bytes % each === 0) ?? ["B", 1];
  return `${bytes / size} ${unit}`;
}

function classLabel(above: number, upTo: number | undefined): string {
  if (upTo === undefined) return `over ${above === 0 ? "0 B" : sizeText(above)}`;
  return `${above === 0 ? "up" : sizeText(above)} to ${sizeText(upTo)}`;
}

function figuresOf(group: TransferGroup): Pick<TransferSummary, "metrics" | "lowerBounds"> {
  const figures = TRANSFER_ROWS.map(([name, , , read]) => [name, read(group)] as const);
  return {
    metrics: Object.fromEntries(figures.map(([name, figure]) => [name, figure?.value ?? null])),
    lowerBounds: figures.flatMap(([name, figure]) => (figure?.isLowerBound ? name : [])),
  };
}

/** The transfers of each start as one, which is done when its slowest is. */
function burstsOf(transfers: TransferColumns): TransferColumns {
  const firsts = transfers.start.flatMap((time, row, starts) => (time === starts[row - 1] ? [] : row));
  return mapColumns(transfers, (column, name) =>
    firsts.map((first, at) => {
      const own = column.slice(first, firsts[at + 1]);
      const numbers = own as number[];
      if (name === "idleTime") return null;
      if (name === "completionTime")
        return own.includes(null) ? null : numbers.reduce((a, b) => Math.max(a, b));
      if (name === "outcome") return own.find((each) => each !== "finished" && each !== "open") ?? "open";
      return ["bytes", "retransmissions", "timeouts"].includes(name)
        ? numbers.reduce((a, b) => a + b)
        : own[0];
    }),
  );
}

/**
 * A workload's figures: for all transfers, then for each class of sizes, also an empty one, and then for any bursts.
 * @param end The result's `time`. A transfer that has not finished counts as lasting until then.
 */
export function summarizeWorkload(workload: WorkloadResult, end: Time | null): TransferSummary[] {
  const { transfers, sizeClasses = SIZE_CLASSES, hasBursts } = workload;
  const classes = [0, ...sizeClasses].map((above) => ({ above, rows: [] as number[] }));
  for (const [row, bytes] of transfers.bytes.entries())
    classes.findLast(({ above }) => above < bytes)?.rows.push(row);
  const whole = (label: string, columns: TransferColumns): TransferSummary => ({
    label,
    ...figuresOf(TransferGroup.ofAll(columns, end ?? 0)),
  });
  return [
    whole("all", transfers),
    ...classes.map(({ above, rows }, at) => ({
      label: classLabel(above, sizeClasses[at]),
      above,
      ...figuresOf(new TransferGroup(transfers, rows, end ?? 0)),
    })),
    ...(hasBursts ? [whole("whole bursts", burstsOf(transfers))] : []),
  ];
}
