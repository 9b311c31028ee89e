import { parseTime } from "@packetloom/core";
import { WORKLOADS } from "../catalogue/wired/workloads.js";
import type { Scenario } from "../scenario.js";
import type { PlacedWarnings } from "../warnings/placed-warnings.js";
import { membersOf, shortList } from "./members.js";
import { type WorkloadSpec, workloadsIn } from "./spec.js";

/** Each transfer makes two flows, which take far more memory than its row. */
const MOST_MONITORED_TRANSFERS = 20_000;
/** The handshake and the close. */
const BARE_PACKETS = 5;
/** What the generators, and most people, call the nodes between the hosts. */
const SWITCH_NAME = /^(edge|aggregation|core|leaf|spine|hub|left|right|switch|router|tor)[-_]?\d*$/i;

function isSwitch(name: string): boolean {
  return SWITCH_NAME.test(name);
}

function forecastOf(spec: WorkloadSpec, scenario: Scenario): { transfers: number; bytes: number } {
  const end = Math.min(parseTime(scenario.stop), parseTime(spec.stop ?? scenario.stop));
  const duration = end - parseTime(spec.start);
  return duration > 0
    ? WORKLOADS[spec.type].forecast(spec as never, scenario, duration)
    : { transfers: 0, bytes: 0 };
}

/** Roughly how many packets a workload sends. */
export function packetsOfWorkload(spec: WorkloadSpec, scenario: Scenario): number {
  const { transfers, bytes } = forecastOf(spec, scenario);
  return BARE_PACKETS * transfers + bytes / 1500;
}

/** The workloads that do not say whether they are `monitored`, and are too large for it: their transfers, by position. */
function tooLargeToMonitor(scenario: Scenario): Map<number, number> {
  const open = [...workloadsIn(scenario.flows)].filter(([, { monitored }]) => monitored === undefined);
  const counts = open.map(([at, spec]) => [at, forecastOf(spec, scenario).transfers] as const);
  let total = 0;
  const isOver = ([, transfers]: readonly [number, number]): boolean => {
    total += transfers;
    return total > MOST_MONITORED_TRANSFERS;
  };
  return new Map(counts.sort((a, b) => a[1] - b[1]).filter(isOver));
}

/** The ports of the workloads whose packets are to form no flows. */
export function unmonitoredPorts(scenario: Scenario): number[] {
  const large = tooLargeToMonitor(scenario);
  return [...workloadsIn(scenario.flows)].flatMap(([at, { monitored, port }]) =>
    monitored === false || large.has(at) ? port : [],
  );
}

export function foreseeWorkloads(scenario: Scenario, log: PlacedWarnings): void {
  for (const [at, transfers] of tooLargeToMonitor(scenario))
    log.warn(
      "workload-not-monitored",
      ["flows", at],
      `flows for its ${Number(transfers.toPrecision(2)).toLocaleString("en")} or so transfers would take much memory, so each gets only its row, and their packets are in no flow and no count of losses; write monitored: false to agree, or monitored: true to have the flows`,
    );
  for (const [at, spec] of workloadsIn(scenario.flows)) {
    if (spec.type === "replay") continue;
    const [key, names] =
      spec.type === "workload" ? (["among", spec.among] as const) : (["from", spec.from] as const);
    const pattern = [names].flat().find((text) => {
      const members = membersOf(text, scenario);
      return members.some(isSwitch) && !members.every(isSwitch);
    });
    if (pattern !== undefined)
      log.warn(
        "workload-at-switches",
        ["flows", at, key],
        `${JSON.stringify(pattern)} also stands for ${shortList(membersOf(pattern, scenario).filter(isSwitch))}, which then start transfers as hosts do; if you mean only the hosts, write a narrower pattern, such as ${pattern === "*" ? '"h*"' : '["h?", "h1?"] for h0 to h19'}, and otherwise name the others by themselves`,
      );
  }
}
