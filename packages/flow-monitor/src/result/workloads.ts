import type { Time } from "@packetloom/core";

/** The TCP transfers of one workload. Its `getStats` gives this, and docs/workloads.md explains each column. */
export interface WorkloadResult {
  readonly name: string;
  /** The one that its receivers listen on. */
  readonly port: number;
  /** Columns of equal length, in order of start. Times are in nanoseconds, and null if unfinished or unknown. */
  readonly transfers: {
    readonly [Name in "from" | "to" | "outcome"]: readonly string[];
  } & { readonly [Name in "bytes" | "retransmissions" | "timeouts"]: readonly number[] } & {
    readonly [Name in "completionTime" | "idleTime"]: readonly (Time | null)[];
  } & { readonly start: readonly Time[] };
  /** The largest size of each class but the last, in bytes and in rising order. By default each power of ten from 1 kB to 1 GB. */
  readonly sizeClasses?: readonly number[] | undefined;
  /** The payload that Poisson arrivals came to, as a share of the rates of the nodes' first links. */
  readonly offeredLoad?: number | undefined;
  /** True if the transfers that start together are also summed up as one, as suits an incast. */
  readonly hasBursts?: boolean | undefined;
}

export type TransferColumns = WorkloadResult["transfers"];

/** The columns with `change` made to each. */
export function mapColumns(
  transfers: TransferColumns,
  change: (column: readonly unknown[], name: keyof TransferColumns) => readonly unknown[],
): TransferColumns {
  const names = Object.keys(transfers) as (keyof TransferColumns)[];
  return Object.fromEntries(names.map((name) => [name, change(transfers[name], name)])) as TransferColumns;
}

/** The transfers of several parts, one part after the other. */
export function joinColumns(first: TransferColumns, others: readonly TransferColumns[]): TransferColumns {
  if (others.length === 0) return first;
  return mapColumns(first, (column, name) => column.concat(...others.map((part) => part[name])));
}

/** A transfer's completion time over its idle time, to four decimals; null if it lacks one of them. */
export function slowdownOf({ completionTime, idleTime }: TransferColumns, row: number): number | null {
  const [taken, idle] = [completionTime[row] ?? null, idleTime[row]];
  return taken === null || !idle ? null : Math.round((1e4 * taken) / idle) / 1e4;
}
