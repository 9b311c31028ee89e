import type { FlowExtras, RunExtras, TransferExtras } from "../format/xml-extras.js";
import type { SavedFlow, SavedProbe, SavedResult } from "../result/saved.js";
import { joinColumns, type WorkloadResult } from "../result/workloads.js";
import { LossInference } from "./infer-losses.js";
import { excerpt, placeIn, ResultError } from "./result-error.js";
import { checkFormatVersion, checkShape } from "./schema.js";
import { XmlElement } from "./xml-element.js";
import { countsOf, type FlowIdentity, identityOf, probeFlowsOf } from "./xml-rows.js";

const LARGE_ROWS = [
  "FlowMonitor.FlowStats.Flow",
  "FlowMonitor.FlowProbes.FlowProbe",
  "FlowMonitor.Packetloom.RunExtras",
  "FlowMonitor.Packetloom.FlowExtras",
  "FlowMonitor.Packetloom.TransferExtras",
];

function rootOf(text: string): XmlElement {
  if (/<FlowMonitor(\s[^>]*[^/])?\s?>/.test(text.slice(0, 65536)) && !text.includes("</FlowMonitor"))
    throw new ResultError(
      `${placeIn(text, text.length)}: the file is truncated; it ends before </FlowMonitor>`,
    );
  const document = XmlElement.document(text, LARGE_ROWS);
  const [root, another] = document.children("FlowMonitor");
  if (root === undefined)
    throw new ResultError(
      `is not a result: its root element is ${excerpt(document.childNames[0])}, not FlowMonitor`,
    );
  if (another !== undefined)
    throw new ResultError("holds more than one FlowMonitor element; save each in a file of its own");
  if (!root.childNames.includes("FlowStats"))
    throw new ResultError("is not a result: it has no FlowStats element");
  return root;
}

function extrasIn<Shape>(
  section: XmlElement | undefined,
  name: string,
  shape: "runExtras" | "flowExtras" | "transferExtras",
): Shape[] {
  return (section?.children(name) ?? []).map((element) => {
    try {
      return checkShape<Shape>(shape, JSON.parse(element.text));
    } catch (error) {
      throw element.error(error instanceof ResultError ? error.message : "this is not JSON");
    }
  });
}

function withTransfers(
  workloads: readonly WorkloadResult[],
  section: XmlElement | undefined,
): WorkloadResult[] {
  const parts = extrasIn<TransferExtras>(section, "TransferExtras", "transferExtras");
  return workloads.map((each, at) => ({
    ...each,
    transfers: joinColumns(
      each.transfers,
      parts.flatMap(({ workload, transfers }) => (workload === at ? [transfers] : [])),
    ),
  }));
}

function identitiesIn(root: XmlElement, warn: (message: string) => void): Map<number, FlowIdentity> {
  const identities = new Map<number, FlowIdentity>();
  for (const name of root.childNames.filter((child) => /^\w+FlowClassifier$/.test(child))) {
    for (const row of root.children(name).flatMap((section) => section.children("Flow"))) {
      const id = row.count("flowId");
      if (identities.has(id))
        warn(`flow ${id}: two classifier rows have this id, so its figures may mix two flows`);
      else identities.set(id, identityOf(name, row));
    }
  }
  return identities;
}

function probesIn(root: XmlElement, nodes: RunExtras["nodes"] | undefined): SavedProbe[] | null {
  const probes = root
    .children("FlowProbes")[0]
    ?.children("FlowProbe")
    .map((probe) => {
      const index = probe.count("index");
      return { index, node: nodes?.[index] ?? null, flows: probeFlowsOf(probe.opened()) };
    });
  // We add empty probes for ns-3's tools, which were never in the result.
  return (
    probes?.filter(({ index, flows }) => nodes === undefined || index in nodes || flows.length > 0) ?? null
  );
}

/** Reads FlowMonitor XML, ours or ns-3's. */
export function readXml(text: string, warn: (message: string) => void): SavedResult {
  const root = rootOf(text);
  const [section] = root.children("Packetloom");
  if (section) checkFormatVersion(section.number("formatVersion"));
  const { nodes, workloads, ...run } = extrasIn<RunExtras>(section, "RunExtras", "runExtras")[0] ?? {
    seed: null,
    run: null,
    rng: null,
    time: null,
    nodes: undefined,
    workloads: undefined,
  };
  const extras = new Map(
    extrasIn<FlowExtras>(section, "FlowExtras", "flowExtras").map((each) => [each.flowId, each]),
  );
  const identities = identitiesIn(root, warn);
  const probes = probesIn(root, nodes);
  const inference = new LossInference(probes ?? []);
  const flows = root
    .children("FlowStats")
    .flatMap((stats) => stats.children("Flow"))
    .map((row): SavedFlow => {
      const id = row.count("flowId");
      const { binWidths, key, ...more } = extras.get(id) ?? ({} as Partial<FlowExtras>);
      const flow = {
        classifier: null,
        key: {},
        dscp: [],
        ...identities.get(id),
        ...(key && { key }),
        ...countsOf(row.opened(), binWidths),
      };
      return {
        from: null,
        to: null,
        inFlightPackets: null,
        ...flow,
        ...more,
        losses: more.losses ?? inference.lossesOf(flow),
      };
    });
  return {
    ...run,
    ...(workloads && { workloads: withTransfers(workloads, section) }),
    partial: root.attribute("partial") === "true",
    flows: flows.sort((a, b) => a.flowId - b.flowId),
    probes,
  };
}
