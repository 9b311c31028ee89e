import {
  describeKey,
  labelFlow,
  METRICS,
  pairFlows,
  type SavedFlow,
  type SavedResult,
} from "@packetloom/flow-monitor";
import type { Cell, FlowList, Measure } from "./page-data.js";
import { isTraffic } from "./traffic.js";

type Column = Measure & { readonly of: (flow: SavedFlow) => Cell | undefined };

/** A chart starts with this many flows at most. With more, the page leads with their totals. */
export const FEW_FLOWS = 6;

const ENDS: readonly Column[] = [
  { title: "From", of: (flow) => labelFlow(flow).from },
  { title: "To", of: (flow) => labelFlow(flow).to },
  { title: "Port", of: (flow) => labelFlow(flow).service },
];
const KEY: Column = { title: "Key", of: describeKey };
const METRIC_COLUMNS = METRICS.flatMap(({ read, ...metric }) => (read ? [{ ...metric, of: read }] : []));
const COMPARED = ["rxPackets", "lostPackets", "throughput", "meanDelay"];

type MetricColumn = (typeof METRIC_COLUMNS)[number];

function endsFor(flows: readonly SavedFlow[]): Column[] {
  return [...ENDS, ...(flows.some((flow) => describeKey(flow) !== "") ? [KEY] : [])];
}

/** Whether a column would say anything: TCP's need a TCP flow, and only a file from ns-3 leaves packets unaccounted for. */
function isTelling({ name, group, of }: MetricColumn, flows: readonly SavedFlow[]): boolean {
  if (name === "unaccountedPackets" || name === "duplicatePackets") return flows.some(of);
  return group === "tcp" ? flows.some(({ tcp }) => tcp) : group !== "more";
}

function isMain({ name, group }: MetricColumn): boolean {
  return group === "main" || group === "unaccounted" || name === "completionTime" || name === "outcome";
}

/** The positions of the rows whose flows are charted at first: all, or none where there are many. */
function chosenAmong(flows: readonly SavedFlow[]): number[] {
  const traffic = flows.flatMap((flow, at) => (isTraffic(flow) ? at : []));
  const candidates = traffic.length > 0 ? traffic : [...flows.keys()];
  return candidates.length > FEW_FLOWS ? [] : candidates;
}

/** The flows of one result. All their columns would not fit side by side, so there are two views. */
export function flowList({ flows }: SavedResult): FlowList {
  const lead: Column[] = [{ title: "Flow", of: (flow) => flow.flowId }, ...endsFor(flows)];
  const telling = METRIC_COLUMNS.filter((column) => isTelling(column, flows));
  const views = Object.entries({
    "Main figures": telling.filter(isMain),
    Details: telling.filter((each) => !isMain(each)),
  });
  return {
    views: views.map(([title, own]) => {
      const columns = [...lead, ...own];
      return {
        title,
        columns: columns.map(({ title, unit }) => ({ title, unit })),
        rows: flows.map((flow) => columns.map(({ of }) => of(flow) ?? null)),
      };
    }),
    entries: flows.map((flow) => ({ ids: [flow.flowId], isFolded: !isTraffic(flow) })),
    chosen: chosenAmong(flows),
  };
}

/** A figure in two results, and by what share it changed. */
function withChange(first: number | null, second: number | null): Cell[] {
  if (first === null || second === null) return [first, second, null];
  return [first, second, first === second ? 0 : first === 0 ? null : second / first - 1];
}

/** The flows of two results, with a row for each that match. */
export function pairedFlowList(a: SavedResult, b: SavedResult): FlowList {
  const flows = [...a.flows, ...b.flows];
  const pairs = pairFlows(a, b);
  const named = pairs.map((pair) => (pair.find((flow) => flow?.from) ?? pair[0] ?? pair[1]) as SavedFlow);
  const ends = endsFor(flows);
  const compared = METRIC_COLUMNS.filter(
    (column) =>
      COMPARED.includes(column.name) || (column.name === "unaccountedPackets" && isTelling(column, flows)),
  );
  const details = METRIC_COLUMNS.filter(
    (column) =>
      ["completionTime", "goodput", "delayP99", "retransmissions"].includes(column.name) &&
      isTelling(column, flows),
  );
  return {
    views: Object.entries({ "Main figures": compared, Details: details }).map(([title, own]) => ({
      title,
      columns: [
        ...ends.map(({ title }) => ({ title })),
        ...own.flatMap(({ title, unit }): Measure[] => [
          { title: `${title} A`, unit },
          { title: "B", unit },
          { title: "Change", unit: "share" },
        ]),
      ],
      rows: pairs.map((pair, at) => [
        ...ends.map(({ of }) => of(named[at] as SavedFlow) ?? null),
        ...own.flatMap(({ of }) => {
          const [first = null, second = null] = pair.map((flow) => flow && (of(flow) as number | null));
          return withChange(first, second);
        }),
      ]),
    })),
    entries: pairs.map((pair) => ({
      ids: pair.map((flow) => flow?.flowId ?? null),
      isFolded: !pair.some((flow) => flow && isTraffic(flow)),
    })),
    chosen: chosenAmong(named),
  };
}
