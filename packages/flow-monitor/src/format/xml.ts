import type { DropCounts } from "../result/result.js";
import type { SavedFlow, SavedHistogram, SavedProbe, SavedResult } from "../result/saved.js";
import { inPieces } from "./pieces.js";
import { extrasSection } from "./xml-extras.js";
import { COUNTERS, HISTOGRAMS, TIMES, toAttributeName } from "./xml-names.js";

/** What the XML holds besides each flow's totals. All default to true. */
export interface XmlOptions {
  readonly histograms?: boolean | undefined;
  readonly probes?: boolean | undefined;
  /** A last element, `Packetloom`, with all that ns-3's format has no place for. */
  readonly extras?: boolean | undefined;
}

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};

/** A whole element at `indent`. `children` is whole lines. */
function element(indent: string, name: string, attributes: string, children: string): string {
  return `${indent}<${name}${attributes}${children === "" ? "/>" : `>\n${children}${indent}</${name}>`}\n`;
}

function timeText(time: number | bigint | null): string {
  return `+${time ?? 0}.0ns`;
}

/** ns-3 lists every code up to the highest that occurred. */
function dropLines(indent: string, { packetsDropped, bytesDropped }: DropCounts): string {
  const highest = Math.max(-1, ...Object.keys(packetsDropped).map(Number));
  let [packets, bytes] = ["", ""];
  for (let code = 0; code <= highest; code++) {
    packets += `${indent}<packetsDropped reasonCode="${code}" number="${packetsDropped[code] ?? 0}"/>\n`;
    bytes += `${indent}<bytesDropped reasonCode="${code}" bytes="${bytesDropped[code] ?? 0}"/>\n`;
  }
  return packets + bytes;
}

/** A line at a time, since one histogram can have millions of bins. */
function* histogramLines(name: string, { binWidth: width, bins }: SavedHistogram): Generator<string> {
  yield `      <${name} nBins="${(bins.at(-1)?.index ?? -1) + 1}"${bins.length === 0 ? "/" : ""}>\n`;
  for (const { index, count } of bins) {
    const start = Number((index * (width ?? 0)).toPrecision(15));
    yield `        <bin index="${index}" start="${start}"${width === null ? "" : ` width="${width}"`} count="${count}"/>\n`;
  }
  if (bins.length > 0) yield `      </${name}>\n`;
}

function* flowLines(flow: SavedFlow, hasHistograms: boolean): Generator<string> {
  let attributes = ` flowId="${flow.flowId}"`;
  for (const name of TIMES) {
    const isUnknown =
      flow[name] === null &&
      (name.endsWith("Sum") || (name.includes("Tx") ? flow.txPackets : flow.rxPackets) > 0);
    if (!isUnknown) attributes += ` ${name}="${timeText(flow[name])}"`;
  }
  for (const name of COUNTERS) if (flow[name] !== null) attributes += ` ${name}="${flow[name]}"`;
  const drops = dropLines("      ", flow);
  const histograms = hasHistograms ? HISTOGRAMS.filter((name) => flow[name]) : [];
  if (histograms.length === 0) {
    yield element("    ", "Flow", attributes, drops);
    return;
  }
  yield `    <Flow${attributes}>\n${drops}`;
  for (const name of histograms) yield* histogramLines(name, flow[name] as SavedHistogram);
  yield "    </Flow>\n";
}

/** XML has no way to hold a control character. The extras have the key exactly. */
function escaped(value: string | number): string {
  return String(value).replace(/[&<>"'\p{Cc}\p{Cs}\ufffe\uffff]/gu, (mark) => ENTITIES[mark] ?? "\ufffd");
}

function classifierRow({ flowId, key, dscp }: SavedFlow): string {
  const attributes = Object.entries(key).map(
    ([name, value]) => ` ${toAttributeName(name)}="${escaped(value)}"`,
  );
  const children = dscp.map(
    ({ value, packets }) => `      <Dscp value="0x${value.toString(16)}" packets="${packets}"/>\n`,
  );
  return element("    ", "Flow", ` flowId="${flowId}"${attributes.join("")}`, children.join(""));
}

function* probeLines({ index, flows }: Pick<SavedProbe, "index" | "flows">): Generator<string> {
  yield `    <FlowProbe index="${index}"${flows.length === 0 ? "/" : ""}>\n`;
  for (const seen of flows) {
    const attributes = ` flowId="${seen.flowId}" packets="${seen.packets}" bytes="${seen.bytes}" delayFromFirstProbeSum="${timeText(seen.delayFromFirstProbeSum)}"`;
    yield element("      ", "FlowStats", attributes, dropLines("        ", seen));
  }
  if (flows.length > 0) yield "    </FlowProbe>\n";
}

/** In ns-3 every node has a probe for each IP version, even if that stays empty. */
function withTwins(probes: readonly SavedProbe[]): Pick<SavedProbe, "index" | "flows">[] {
  const present = new Set(probes.map(({ index }) => index));
  return probes.flatMap((probe) => {
    if (present.has(probe.index ^ 1)) return probe;
    const twin = { index: probe.index ^ 1, flows: [] };
    return probe.index % 2 === 0 ? [probe, twin] : [twin, probe];
  });
}

function* lines(
  result: SavedResult,
  { histograms = true, probes = true, extras = true }: XmlOptions,
): Generator<string> {
  const { flows } = result;
  yield `<?xml version="1.0" ?>\n<FlowMonitor${result.partial ? ' partial="true"' : ""}>\n  <FlowStats>\n`;
  for (const flow of flows) yield* flowLines(flow, histograms);
  yield "  </FlowStats>\n";
  for (const name of new Set([
    "Ipv4FlowClassifier",
    "Ipv6FlowClassifier",
    ...flows.flatMap(({ classifier }) => classifier ?? []),
  ])) {
    yield `  <${name}>\n`;
    for (const flow of flows) if (flow.classifier === name) yield classifierRow(flow);
    yield `  </${name}>\n`;
  }
  if (probes && result.probes) {
    yield "  <FlowProbes>\n";
    for (const probe of withTwins(result.probes)) yield* probeLines(probe);
    yield "  </FlowProbes>\n";
  }
  if (extras) yield* extrasSection(result);
  yield "</FlowMonitor>\n";
}

/** {@link resultToXml} in pieces, for results too large to hold as one string. */
export function resultToXmlPieces(result: SavedResult, input: XmlOptions = {}): Generator<string> {
  return inPieces(lines(result, input));
}

/**
 * A result in ns-3's FlowMonitor format, with exact times. A time that does not exist, such as the least
 * delay of a flow that received nothing, is written as zero, and what is unknown is left out.
 * An interrupted run has `partial="true"` on the root.
 */
export function resultToXml(result: SavedResult, options: XmlOptions = {}): string {
  return [...resultToXmlPieces(result, options)].join("");
}
