import type { WarningSink } from "@packetloom/core";
import type { Transfers } from "./transfers.js";

const CURES: Readonly<Record<string, string>> = {
  "no-route": "join their nodes with links or routes",
  "no-port": "have fewer than 16,384 open at once between two nodes",
  "timed-out": "look for a link that is missing, down, or loses nearly everything",
};

/** In nanoseconds: the shorter of the two profiles' least timeouts. */
const LONG_TIMEOUT = 200e6;
const LONG_SLOWDOWN = 100;

export function counted(count: number): string {
  return count.toLocaleString("en");
}

/**
 * Warns of what a workload's figures lack.
 * @param opened How many transfers it has started, with those of the warm-up.
 */
export function warnOfTransfers(
  name: string,
  { log, cutOff, varyingDevice }: Transfers,
  opened: number,
  sink: WarningSink,
): void {
  const { outcome, idleTime, completionTime, timeouts, from, to } = log;
  const warnOf = (code: string, isCase: (row: number) => boolean, say: (first: number) => string): void => {
    const first = outcome.findIndex((_, row) => isCase(row));
    if (first < 0) return;
    const count = outcome.reduce((total, _, row) => total + Number(isCase(row)), 0);
    sink.warn(code, `${name}: ${counted(count)} of ${counted(outcome.length)} transfers ${say(first)}`);
  };
  const ends = (row: number): string => `from ${JSON.stringify(from[row])} to ${JSON.stringify(to[row])}`;

  if (outcome.length === 0)
    sink.warn(
      "no-transfers",
      opened > 0
        ? `${name}: all ${counted(opened)} transfers started in the warm-up, so none is recorded; give it a later stop, or a shorter warm-up`
        : `${name}: no transfer has started; give it more time, or more load`,
    );
  warnOf(
    "transfers-cut-off",
    (row) => outcome[row] === "open" && cutOff.has(row),
    (row) =>
      `had no route when they started and have not finished, the first ${ends(row)}. They count with the time that they have waited; ${CURES["no-route"]}`,
  );
  warnOf(
    "transfers-unfinished",
    (row) => outcome[row] === "open" && !cutOff.has(row),
    () =>
      "had not finished when the run ended. They count with the time that they had taken by then, so means and percentiles may be too low; stop the workload well before the run, as one timeout can take seconds",
  );
  warnOf(
    "transfers-failed",
    (row) => outcome[row] !== "open" && outcome[row] !== "finished",
    (row) =>
      `failed, the first as ${outcome[row]} ${ends(row)}. They count as if they had lasted until the run ended; ${CURES[outcome[row] as string] ?? "check that nothing else closes their connections"}`,
  );
  warnOf(
    "long-timeouts",
    (row) =>
      timeouts[row] !== 0 &&
      (completionTime[row] ?? 0) >= Math.max(LONG_TIMEOUT, LONG_SLOWDOWN * (idleTime[row] ?? Number.NaN)),
    () =>
      `met a timeout and took over ${LONG_SLOWDOWN} times their idle time, so means and tails show TCP's timers more than the network; for round trips this short, lower tcp's minRto, synTimeout and delayedAck`,
  );
  warnOf(
    "slowdown-unknown",
    (row) => idleTime[row] === null && outcome[row] === "finished",
    (row) =>
      `have no slowdown, the first ${ends(row)}, since an idle time is known only over wired links between routers, and not across a radio, a bridge or a tunnel; compare their completion times`,
  );
  if (varyingDevice)
    sink.warn(
      "slowdown-approximate",
      `${name}: a link of node ${JSON.stringify(varyingDevice.node.name)} varies or differs by direction, and slowdowns assume the rate that it had when first used and its common delay, with no jitter; compare completion times too`,
    );
}
