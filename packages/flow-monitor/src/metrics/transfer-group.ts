import type { Time } from "@packetloom/core";
import { joinColumns, type TransferColumns, type WorkloadResult } from "../result/workloads.js";
import { CensoredSample } from "./censored-sample.js";

/** Some transfers taken together. Those that have not finished count with the time that they have taken. */
export class TransferGroup {
  readonly count: number;
  readonly unfinished: number;
  readonly failed: number;
  readonly retransmissions: number;
  readonly timeouts: number;
  readonly times: CensoredSample;
  readonly slowdowns: CensoredSample;

  /** @param end When the result was taken, in nanoseconds. */
  constructor(transfers: TransferColumns, rows: readonly number[], end: number) {
    const { start, completionTime, idleTime, outcome } = transfers;
    const sumOf = (column: readonly number[]): number =>
      rows.reduce((sum, row) => sum + (column[row] as number), 0);
    const done = rows.filter((row) => completionTime[row] !== null);
    const open = rows.filter((row) => completionTime[row] === null);
    const soFar = (row: number): number => Math.max(end - (start[row] as Time), idleTime[row] ?? 0);
    // One that found no route has no idle time, and must still count against the others.
    const longestIdle = rows.reduce((most, row) => Math.max(most, idleTime[row] ?? 0), 0);
    this.count = rows.length;
    this.unfinished = open.filter((row) => outcome[row] === "open").length;
    this.failed = open.length - this.unfinished;
    this.retransmissions = sumOf(transfers.retransmissions);
    this.timeouts = sumOf(transfers.timeouts);
    this.times = new CensoredSample(
      done.map((row) => completionTime[row] as Time),
      open.map(soFar),
    );
    this.slowdowns = new CensoredSample(
      done
        .filter((row) => idleTime[row])
        .map((row) => (completionTime[row] as Time) / (idleTime[row] as Time)),
      longestIdle === 0 ? [] : open.map((row) => Math.max(1, soFar(row) / (idleTime[row] || longestIdle))),
    );
  }

  static ofAll(transfers: TransferColumns, end: number): TransferGroup {
    return new TransferGroup(
      transfers,
      transfers.start.map((_, row) => row),
      end,
    );
  }
}

/** Each metric asks for the same group, and sorting a million transfers for each would be slow. */
const POOLS = new WeakMap<readonly WorkloadResult[], TransferGroup>();

/** The transfers of all of a result's workloads; undefined if it has none. */
export function pooled(
  workloads: readonly WorkloadResult[] | undefined,
  end: number,
): TransferGroup | undefined {
  const [first, ...others] = workloads?.map(({ transfers }) => transfers) ?? [];
  if (workloads === undefined || first === undefined) return undefined;
  const pool = POOLS.get(workloads) ?? TransferGroup.ofAll(joinColumns(first, others), end);
  POOLS.set(workloads, pool);
  return pool;
}
