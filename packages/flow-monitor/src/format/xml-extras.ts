import type { SavedFlow, SavedResult } from "../result/saved.js";
import { mapColumns, type TransferColumns } from "../result/workloads.js";
import { RESULT_FORMAT_VERSION } from "./json.js";
import { ITEMS_AT_ONCE, memberPieces } from "./json-pieces.js";
import { HISTOGRAMS } from "./xml-names.js";

/** What ns-3's elements cannot hold about a run. */
export type RunExtras = Omit<SavedResult, "flows" | "probes" | "partial"> & {
  /** The name of each probe's node, by the probe's index. */
  readonly nodes: Readonly<Record<number, string | null>>;
};

/** What ns-3's elements cannot hold about a flow. */
export type FlowExtras = Pick<
  SavedFlow,
  "flowId" | "from" | "to" | "inFlightPackets" | "duplicatePackets" | "losses" | "details" | "tcp" | "series"
> & {
  /** Of its histograms, since an empty one does not show its own. */
  readonly binWidths: readonly (number | null)[];
  /** Only where attributes would not tell its text from its numbers. */
  readonly key?: SavedFlow["key"] | undefined;
};

/** Further transfers of the workload at this position in the run's extras. */
export interface TransferExtras {
  readonly workload: number;
  readonly transfers: TransferColumns;
}

/** JSON has escapes of its own for what XML would not take as it is, so this needs no entities. */
function escaped(json: string): string {
  return json.replace(
    /[<>&\ufffe\uffff]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function element(name: string, value: FlowExtras | TransferExtras): string {
  return `    <${name}>${escaped(JSON.stringify(value))}</${name}>\n`;
}

function* runExtras(run: Omit<RunExtras, "nodes">, probes: SavedResult["probes"]): Generator<string> {
  const workloads = run.workloads?.map((workload) => ({
    ...workload,
    transfers: mapColumns(workload.transfers, () => []),
  }));
  yield "    <RunExtras>{";
  for (const piece of memberPieces({ ...run, workloads })) yield escaped(piece);
  yield ',"nodes":{';
  for (const [at, { index, node }] of probes?.entries() ?? [])
    yield `${at > 0 ? "," : ""}"${index}":${escaped(JSON.stringify(node))}`;
  yield "}}</RunExtras>\n";
}

function extrasOf(flow: SavedFlow): FlowExtras {
  const { flowId, from, to, inFlightPackets, losses, details, tcp, series } = flow;
  const isPlainIp = /^Ipv[46]FlowClassifier$/.test(flow.classifier ?? "") && !("receiver" in flow.key);
  const binWidths = HISTOGRAMS.map((name) => flow[name]?.binWidth ?? null);
  return {
    flowId,
    from,
    to,
    inFlightPackets,
    duplicatePackets: flow.duplicatePackets,
    losses,
    binWidths,
    details,
    tcp,
    series,
    key: isPlainIp ? undefined : flow.key,
  };
}

/** The root's last child. ns-3's tools do not know its names, and pass over it. */
export function* extrasSection({ flows, probes, partial: _, ...run }: SavedResult): Generator<string> {
  yield `  <Packetloom formatVersion="${RESULT_FORMAT_VERSION}">\n`;
  yield* runExtras(run, probes);
  for (const flow of flows) yield element("FlowExtras", extrasOf(flow));
  for (const [workload, { transfers }] of run.workloads?.entries() ?? []) {
    for (let row = 0; row < transfers.start.length; row += ITEMS_AT_ONCE) {
      const part = mapColumns(transfers, (column) => column.slice(row, row + ITEMS_AT_ONCE));
      yield element("TransferExtras", { workload, transfers: part });
    }
  }
  yield "  </Packetloom>\n";
}
