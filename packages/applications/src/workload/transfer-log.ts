import type { Time } from "@packetloom/core";
import type { TcpError, TcpOutcome } from "@packetloom/internet";

/** In bytes. A larger draw counts as this. */
export const LARGEST_SIZE = 1e15;

/** A workload's transfers in order of start, as columns of equal length. Times are in nanoseconds. */
export interface TransferLog {
  /** When the first SYN was sent. */
  readonly start: readonly Time[];
  /** The name of the sender's node. */
  readonly from: readonly string[];
  /** The name of the receiver's node. */
  readonly to: readonly string[];
  /** Of payload. */
  readonly bytes: readonly number[];
  /** From the start until the receiver had the last byte; null unless it has. */
  readonly completionTime: readonly (Time | null)[];
  /** What it would take alone on the network; null if that is not known. The slowdown is the completion time over this. */
  readonly idleTime: readonly (Time | null)[];
  /** The segments that were sent again, SYNs included. */
  readonly retransmissions: readonly number[];
  /** How often the sender's retransmission timer ran out. */
  readonly timeouts: readonly number[];
  /** It has `finished` once the receiver has the last byte. Otherwise it is still `open`, or has failed. */
  readonly outcome: readonly (TcpOutcome | "no-port")[];
}

/** A {@link TransferLog} as a workload fills it in. */
export type OpenLog = { readonly [Column in keyof TransferLog]: TransferLog[Column][number][] };

export function emptyLog(): OpenLog {
  return {
    start: [],
    from: [],
    to: [],
    bytes: [],
    completionTime: [],
    idleTime: [],
    retransmissions: [],
    timeouts: [],
    outcome: [],
  };
}

export function copyOf(log: TransferLog): OpenLog {
  return Object.fromEntries(Object.entries(log).map(([name, column]) => [name, column.slice()])) as OpenLog;
}

export function outcomeOf({ code }: TcpError): TransferLog["outcome"][number] {
  if (code === "timeout") return "timed-out";
  return code === "aborted" ? "reset" : code;
}
